# What is the same every day. `takt inspect FILE --save shop.yaml` writes such a file.
unit: minute
timezone: Europe/Berlin
shifts:
  - mon-fri 06:00-14:00
column:
  - done_quantity=Qty complete
