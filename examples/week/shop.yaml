# What is the same every day. `takt inspect FILE --save shop.yaml` writes such a file.
unit: hour
timezone: Europe/Berlin
shifts:
  - mon-fri 06:00-14:00
