# See docs/fleet.md. The three secrets have no defaults: put them in a file named .env.
name: lexicode

x-lexicode: &lexicode
  build: .
  init: true
  environment: &environment
    LEXICODE_DATABASE_URL: postgresql://lexicode:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres:5432/lexicode
    LEXICODE_BROKER_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD}@redis:6379/0

x-running: &running
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    # Enough for the API and six workers on 32 cores; docs/fleet.md has the sum.
    command: ["postgres", "-c", "max_connections=${POSTGRES_CONNECTIONS:-1000}"]
    environment:
      POSTGRES_USER: lexicode
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--port", "5432", "--username", "lexicode"]
      interval: 2s
      retries: 30

  # It holds only hints, so it needs no volume.
  redis:
    image: redis:7
    restart: unless-stopped
    command:
      ["redis-server", "--port", "6379", "--save", "", "--requirepass", "${REDIS_PASSWORD:?set REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set REDIS_PASSWORD}
    healthcheck:
      test: ["CMD-SHELL", "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 2s
      retries: 30

  migrate:
    <<: *lexicode
    command: ["migrate"]
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: [*lexicode, *running]
    command: ["api", "--host", "0.0.0.0", "--port", "8000"]
    environment:
      <<: *environment
      LEXICODE_API_KEYS: ${LEXICODE_API_KEYS:?set LEXICODE_API_KEYS}
      LEXICODE_URL_PREFIX: ${LEXICODE_URL_PREFIX:-}
    ports:
      - ${LEXICODE_PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as web; web.urlopen("http://127.0.0.1:8000/healthz", timeout=5)
      interval: 10s
      start_period: 30s

  worker:
    <<: [*lexicode, *running]
    command: ["worker"]
    environment:
      <<: *environment
      # Shared, so that the workers of one host divide its cores and its memory.
      LEXICODE_HOST_DIR: /var/cache/lexicode/host
    volumes:
      - workers:/var/cache/lexicode
    healthcheck:
      test: ["CMD", "lexicode", "worker", "--check"]
      interval: 30s
      start_period: 2m

volumes:
  database:
  workers:
