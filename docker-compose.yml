# sh scripts/make-env.sh && docker compose up -d --build
# Any of Longline's settings can be added to .env. See docs/deployment.md.

x-common: &common
  restart: unless-stopped
  logging:
    driver: json-file
    options: { max-size: 20m, max-file: '5' }

x-stateless-environment: &stateless-environment
  HOST: 0.0.0.0
  PORT: '8080'
  METRICS_HOST: 0.0.0.0
  METRICS_PORT: '8080'
  REDIS_URL: redis://:${REDIS_PASSWORD:?run scripts/make-env.sh}@redis:6379
  # Blanked, so that a service which handles strangers' pages holds no secret from .env that it does not need.
  DATABASE_URL: ''
  POSTGRES_PASSWORD: ''
  GRAFANA_PASSWORD: ''
  LONGLINE_SECRET_KEY: ''
  LONGLINE_API_KEYS: ''
  LONGLINE_WORKER_KEYS: ''
  AWS_SECRET_ACCESS_KEY: ''
  AWS_SESSION_TOKEN: ''

x-stateful-environment: &stateful-environment
  <<: *stateless-environment
  DATABASE_URL: postgres://longline:${POSTGRES_PASSWORD:?run scripts/make-env.sh}@postgres:5432/longline
  LONGLINE_SECRET_KEY: ${LONGLINE_SECRET_KEY:?run scripts/make-env.sh}
  AWS_SECRET_ACCESS_KEY: ${AWS_SECRET_ACCESS_KEY:-}
  AWS_SESSION_TOKEN: ${AWS_SESSION_TOKEN:-}

x-stateless: &stateless
  <<: *common
  build: .
  env_file: .env
  environment: *stateless-environment
  depends_on:
    redis: { condition: service_healthy }
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  # LONGLINE_DRAIN_MS, and time to hand back what is left.
  stop_grace_period: 30s
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 10s
    timeout: 5s
    start_period: 30s

x-stateful: &stateful
  <<: *stateless
  environment: *stateful-environment
  networks: [default, database]
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  api:
    <<: *stateful
    command: [serve, api]
    environment:
      <<: *stateful-environment
      LONGLINE_API_KEYS: ${LONGLINE_API_KEYS:?run scripts/make-env.sh}
      LONGLINE_WORKER_KEYS: ${LONGLINE_WORKER_KEYS:-}
    ports: ['${PUBLISH_API:-127.0.0.1:8080}:8080']

  coordinator:
    <<: *stateful
    command: [serve, coordinator]

  store:
    <<: *stateful
    command: [serve, store]

  fetcher:
    <<: *stateless
    command: [serve, fetcher]

  parser:
    <<: *stateless
    command: [serve, parser]

  renderer:
    <<: *stateless
    build: { context: ., target: chromium }
    command: [serve, renderer]

  postgres:
    <<: *common
    image: postgres:18-bookworm
    command:
      - postgres
      - --max_connections=300
      - --shared_buffers=256MB
      - --max_wal_size=2GB
      - --autovacuum_naptime=5s
    environment:
      POSTGRES_USER: longline
      POSTGRES_DB: longline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run scripts/make-env.sh}
    networks: [database]
    volumes: ['postgres:/var/lib/postgresql']
    shm_size: 256m
    stop_grace_period: 60s
    healthcheck:
      # Over TCP, since the server that sets up a new volume listens only on its socket.
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, '5432', -U, longline]
      interval: 5s
      start_period: 60s

  redis:
    <<: *common
    image: redis:7.4-alpine
    # It holds only work in flight, credentials among it, so it writes nothing to disk.
    command:
      - redis-server
      - --bind
      - 0.0.0.0
      - --port
      - '6379'
      - --requirepass
      - ${REDIS_PASSWORD:?run scripts/make-env.sh}
      - --maxmemory
      - 512mb
      - --maxmemory-policy
      - noeviction
      - --save
      - ''
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run scripts/make-env.sh}
    healthcheck:
      test: [CMD-SHELL, 'redis-cli -h 127.0.0.1 -p 6379 ping | grep -q PONG']
      interval: 5s

  prometheus:
    <<: *common
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=0.0.0.0:9090
    volumes: ['./monitoring/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']
    ports: ['${PUBLISH_PROMETHEUS:-127.0.0.1:9090}:9090']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:9090/-/ready']
      interval: 10s
      start_period: 30s

  grafana:
    <<: *common
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run scripts/make-env.sh}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/overview.json
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
    depends_on:
      prometheus: { condition: service_healthy }
    volumes:
      - ./monitoring/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./monitoring/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./monitoring/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    ports: ['${PUBLISH_GRAFANA:-127.0.0.1:3000}:3000']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:3000/api/health']
      interval: 10s
      start_period: 60s

networks:
  database: { internal: true }

volumes:
  postgres:
  prometheus:
  grafana:
