-- The example plant as tables, filled from the CSV files. In psql, from the project's folder: \i examples/plant.sql

create table orders (id text primary key, item text, quantity int, release date, due date, weight int, after text, customer text);
create table routings (item text, job text, step int, machine text, duration int, each int, setup int, family text, wait int,
  pause boolean, pinned timestamp, done_quantity int, running_on text);
create table machines (id text primary key, "group" text, family text, unlimited boolean);
create table changeovers (machine text, "from" text, "to" text, duration int);
create table resources (id text primary key, note text);
create table needs (machine text, family text, resource text, amount numeric, during text);
create table shifts (machine text, resource text, days text, date date, "from" time, "to" time, count int);
create table downtime (machine text, "from" timestamp, "to" timestamp, note text);

\copy orders from 'examples/plant/jobs.csv' csv header
\copy routings from 'examples/plant/operations.csv' csv header
\copy machines from 'examples/plant/machines.csv' csv header
\copy changeovers from 'examples/plant/setups.csv' csv header
\copy resources from 'examples/plant/resources.csv' csv header
\copy needs from 'examples/plant/needs.csv' csv header
\copy shifts from 'examples/plant/shifts.csv' csv header
\copy downtime from 'examples/plant/downtime.csv' csv header
