# export RAY_AUTH_TOKEN=$(python3 -c 'import secrets; print(secrets.token_hex(32))')
# docker compose -f docker/compose.yaml up --build --detach --scale worker=4
name: wavebound

x-node: &node
  image: wavebound:0.1.0
  init: true
  restart: unless-stopped
  shm_size: 512mb
  environment:
    RAY_AUTH_TOKEN: ${RAY_AUTH_TOKEN:?set RAY_AUTH_TOKEN to a long random secret}
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_ENDPOINT_URL:
    AWS_REGION:

services:
  # The head runs drivers and no solvers.
  head:
    <<: *node
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command:
      - ray
      - start
      - --head
      - --block
      - --port=6379
      - --num-cpus=0
      - --object-store-memory=400000000
      - --dashboard-host=0.0.0.0
      - --dashboard-port=8265
    ports:
      - 127.0.0.1:8265:8265
    volumes:
      - results:/results
    healthcheck:
      test: [CMD, ray, health-check, --address=127.0.0.1:6379]
      interval: 10s
      timeout: 20s
      start_period: 60s

  worker:
    <<: *node
    pull_policy: never
    command:
      - ray
      - start
      - --block
      - --address=head:6379
      - --num-cpus=${WORKER_CPUS:-1}
      - --object-store-memory=400000000
    depends_on:
      head:
        condition: service_healthy

volumes:
  results:
