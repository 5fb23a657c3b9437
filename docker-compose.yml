# echo "LWSPECTRA_BROKER_PASSWORD=$(openssl rand -hex 24)" > .env
# docker compose run --rm api lwspectra keys add NAME --admin
# docker compose up -d --scale worker=4

x-lwspectra: &lwspectra
  build: .
  init: true
  restart: unless-stopped
  environment:
    LWSPECTRA_BROKER_URL: redis://:${LWSPECTRA_BROKER_PASSWORD:?put LWSPECTRA_BROKER_PASSWORD into .env}@broker:6379/0
    LWSPECTRA_STORE: /data/store
    LWSPECTRA_DATA: /data
    NUMBA_NUM_THREADS: "1" # one core for each worker container
  volumes:
    - data:/data
  depends_on:
    broker:
      condition: service_healthy

services:
  broker:
    image: valkey/valkey:9
    restart: unless-stopped
    command:
      - valkey-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --requirepass
      - ${LWSPECTRA_BROKER_PASSWORD:?put LWSPECTRA_BROKER_PASSWORD into .env}
    environment:
      REDISCLI_AUTH: ${LWSPECTRA_BROKER_PASSWORD}
    volumes:
      - broker:/data
    healthcheck:
      test: ["CMD-SHELL", "valkey-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 3s
      retries: 12

  api:
    <<: *lwspectra
    command: ["lwspectra", "api", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - 127.0.0.1:8000:8000 # a proxy with TLS goes in front: see docs/operations.md
    healthcheck:
      test: ["CMD", "python", "-c", "import httpx; httpx.get('http://127.0.0.1:8000/health', trust_env=False).raise_for_status()"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *lwspectra
    command: ["lwspectra", "worker", "--workers", "1"]
    healthcheck:
      test: ["CMD", "lwspectra", "worker", "--check"]
      interval: 60s
      timeout: 30s
      start_period: 180s

volumes:
  data:
  broker:
