# docker compose up --build --scale worker=3
x-ncps: &ncps
  build: .
  read_only: true
  restart: unless-stopped
  depends_on: [redis]
  environment:
    NCPS_REDIS_URL: redis://redis:6379/0

services:
  web:
    <<: *ncps
    ports: ["8050:8050"] # open to the whole network; "127.0.0.1:8050:8050" is for this machine alone

  worker:
    <<: *ncps
    command: [ncps, worker]
    healthcheck:
      disable: true # the image's check is for the web server
    deploy:
      replicas: 2

  # Everything in it can be computed again, so nothing is saved. It has no published port.
  redis:
    image: redis:8-alpine
    command: [redis-server, --save, "", --maxmemory, 512mb, --maxmemory-policy, volatile-lru]
    restart: unless-stopped
