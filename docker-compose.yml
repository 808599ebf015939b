# PostgreSQL, its schema, and any number of daemons. docs/operations.md shows how to start it.

x-takt: &takt
  build: .
  read_only: true
  cap_drop: [ALL]

x-database: &database
  TAKT_DATABASE_URL: postgres://takt@postgres/takt
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: takt
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    ports: ["127.0.0.1:${POSTGRES_PORT:-5433}:5432"]
    volumes: ["data:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, as the server that sets up a new volume listens on its socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, takt]
      interval: 2s
      retries: 30

  migrate:
    <<: *takt
    command: [takt-migrate, up]
    environment: *database
    depends_on:
      postgres: {condition: service_healthy}

  daemon:
    <<: *takt
    restart: unless-stopped
    stop_grace_period: 30s # to save checkpoints and hand over
    environment:
      <<: *database
      TAKT_HTTP_ADDR: 0.0.0.0:8377
      TAKT_HTTP_TOKEN: ${TAKT_HTTP_TOKEN:?set TAKT_HTTP_TOKEN in .env, at least 16 characters}
      TAKT_WORKERS: ${TAKT_WORKERS:-0}
      TAKT_MEMORY_LIMIT: ${TAKT_MEMORY_LIMIT:-}
      TAKT_LOG_FORMAT: json
    ports: ["127.0.0.1:8377-8392:8377"] # each daemon takes one
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8377/readyz"]
      interval: 10s
    depends_on:
      migrate: {condition: service_completed_successfully}

volumes:
  data:
