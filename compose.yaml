# Three replicas behind nginx, sharing costly results through Redis: `docker compose up --build`.
services:
  epidash:
    build: .
    deploy:
      replicas: 3
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    environment:
      EPIDASH_REDIS_URL: redis://redis:6379
    volumes:
      - data:/data
    depends_on: [redis]

  redis:
    image: redis:7-alpine
    command: ["redis-server", "--save", "", "--maxmemory", "256mb", "--maxmemory-policy", "allkeys-lru"]
    restart: unless-stopped

  proxy:
    image: nginx:1.28-alpine
    ports: ["8050:80"]
    restart: unless-stopped
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      epidash:
        condition: service_healthy

volumes:
  data:
