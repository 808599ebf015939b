-- +goose Up

-- The prices behind a solve's best priced bound. See docs/certificates.md.
create table takt_private.certificates (
  solve_id bigint primary key references takt_private.solves on delete cascade,
  rank     bigint not null, -- the bound as the search reckoned it, in ticks; it only decides which certificate is kept
  body     json not null
);

-- +goose Down
drop table takt_private.certificates;
