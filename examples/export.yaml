start: 2027-03-01 06:00
timezone: Europe/Berlin
unit: hour
shifts: [mon-fri 06:00-12:00]
queries:
  jobs: |
    select o."wo no" as id, o."part no" as item, o."need date" as due,
           o."qty ordered"::int - o."qty scrapped"::int as quantity,
           (select max(p."promised date"::date) from purchase_orders p
            where p."wo no" = o."wo no" and p.received = 'N') as release
    from work_orders o
    where o.status = 'Released'
  operations: |
    select "part no" as item, "op no" as step, string_to_array("work centers", '/') as machine,
           "setup min" as "setup (min)", "pcs per hr" as "pcs/h"
    from routings
    where active = 'Y'
