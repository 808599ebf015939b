# takt's settings. Each is also a variable, such as TAKT_DATABASE_URL, and a flag, such as --database-url.
# A flag beats a variable, and a variable beats this file. The values shown are the defaults.
#
# takt reads the file that --config or TAKT_CONFIG names, or else takt/takt.yaml in the user's configuration directory.

# The database, such as postgres://takt@db.example/plant. PGPASSWORD and ~/.pgpass work as they do for psql.
# Empty: a private PostgreSQL in data_dir.
database_url: ""

# Where the private PostgreSQL lives. Empty: ~/.local/share/takt, or /var/lib/takt for root.
data_dir: ""

# Where its binaries are, if not in a usual place: the directory that holds initdb and postgres.
postgres_bin: ""

# Set this if database_url leads through PgBouncer in transaction mode. Jobs then start up to 100 ms later.
pgbouncer: false

# How many solves a daemon runs at once. 0: one for each core that the machine or container allows.
# More than that makes each slower.
workers: 0

# What one solve's search may hold, such as 512MiB. Too little slows proofs, but never fails them.
# Empty: 2GiB, or less if that would take over 60% of the machine's or container's memory for all workers.
memory_limit: ""

# Where the daemon serves its page, /healthz, /readyz and /metrics. "off" serves nothing.
http_addr: 127.0.0.1:8377

# What a visitor must show, at least 16 characters. An address beyond loopback needs it.
http_token: ""

# debug, info, warn or error.
log_level: info

# text or json.
log_format: text
