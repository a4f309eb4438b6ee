# Put POSTGRES_PASSWORD and REDIS_PASSWORD in a file `.env` beside this one; see docs/operations.md.
name: batchwright

x-batchwright: &batchwright
  build: .
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["kernels:/var/cache/batchwright"]
  # Any other BATCHWRIGHT_ setting goes in the same file.
  env_file:
    - path: .env
      required: false
  environment:
    BATCHWRIGHT_DATABASE_URL: postgresql://batchwright:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres:5432/batchwright
    BATCHWRIGHT_BROKER_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}@redis:6379/0
    BATCHWRIGHT_HOST: 0.0.0.0
    BATCHWRIGHT_PORT: "8000"
    BATCHWRIGHT_PUBLIC_URL: ${BATCHWRIGHT_PUBLIC_URL:-http://localhost:8000}
    BATCHWRIGHT_LAUNCHER: compose
    # A proxy on the host arrives from the network's gateway, and is trusted to name the client and the scheme.
    FORWARDED_ALLOW_IPS: ${GATEWAY:-172.29.87.1},${FORWARDED_ALLOW_IPS:-127.0.0.1}
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  postgres:
    image: postgres:16
    user: postgres
    restart: unless-stopped
    command: [postgres, -p, "5432", -c, max_connections=200]
    environment:
      POSTGRES_USER: batchwright
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    shm_size: 256mb
    healthcheck:
      # Over TCP, which the image's first, private start does not answer.
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, batchwright]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    # It keeps nothing on disk, because PostgreSQL holds all that matters.
    command:
      - redis-server
      - --port
      - "6379"
      - --requirepass
      - ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
      - --maxmemory-policy
      - noeviction
      - --save
      - ""
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
    healthcheck:
      test: [CMD, redis-cli, -e, -p, "6379", ping]
      interval: 5s

  migrate:
    <<: *batchwright
    command: [batchwright, database, migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *batchwright
    command: [batchwright, run, api]
    # Plain HTTP, so only for this machine, or for a TLS proxy on it.
    ports: ["${PUBLISH_AT:-127.0.0.1:8000}:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      start_period: 60s

  worker:
    <<: *batchwright
    command: [batchwright, run, worker]
    stop_grace_period: 30s
    deploy:
      replicas: ${WORKERS:-1}
    healthcheck:
      test: [CMD, batchwright, run, check, worker]
      interval: 60s
      # The first start compiles the search.
      start_period: 10m

  sweep:
    <<: *batchwright
    command: [batchwright, run, sweep]
    healthcheck:
      test: [CMD, batchwright, run, check, sweep]
      interval: 60s
      start_period: 60s

networks:
  default:
    ipam:
      config:
        - subnet: ${SUBNET:-172.29.87.0/24}
          gateway: ${GATEWAY:-172.29.87.1}

volumes:
  database:
  kernels:
