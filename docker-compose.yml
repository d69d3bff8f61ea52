# docker compose up --build --scale mimocorr=4
services:
  nginx:
    image: nginx:1.28.0-alpine
    ports:
      - "${PUBLISH:-127.0.0.1:8000}:8080"
    volumes:
      - ./deploy/nginx/site.conf:/etc/nginx/conf.d/default.conf:ro
      - ./deploy/nginx/replicas.conf:/etc/nginx/conf.d/replicas.conf:ro
    depends_on:
      mimocorr:
        condition: service_healthy
    healthcheck:
      test: ["CMD", "wget", "-q", "-Y", "off", "-O", "/dev/null", "http://127.0.0.1:8080/healthz"]
      interval: 10s
      timeout: 3s
    restart: unless-stopped

  # Its health check is in the Dockerfile. It does not wait for Redis, since it answers without.
  mimocorr:
    build: .
    environment:
      MIMOCORR_REDIS_URL: redis://redis:6379/0
      MIMOCORR_API_KEYS: ${MIMOCORR_API_KEYS:-}
    deploy:
      replicas: 2
      resources:
        limits:
          memory: 4G
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    stop_grace_period: 10m
    restart: unless-stopped

  redis:
    image: redis:7.4.2-alpine
    command: ["redis-server", "--maxmemory", "512mb", "--maxmemory-policy", "allkeys-lru", "--save", ""]
    deploy:
      resources:
        limits:
          memory: 1G
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 10s
      timeout: 3s
    restart: unless-stopped
