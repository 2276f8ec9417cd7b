# Neo4j with the plugin, livecut, Prometheus and Grafana, all published on loopback only.
# The two passwords come from docker/.env or the environment: see docs/deployment.md.
name: livecut

services:
  neo4j:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: neo4j
    environment:
      INITIAL_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD in docker/.env}
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j:/data
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:7474/"]
      interval: 5s
      start_period: 3m
    # After a kill the change feed has a gap, and every graph is read again.
    stop_grace_period: 2m
    restart: unless-stopped

  livecut:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: service
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD in docker/.env}
      LIVECUT_WEBHOOK: ${LIVECUT_WEBHOOK:-}
    ports:
      - 127.0.0.1:9747:9747
    volumes:
      - livecut:/var/lib/livecut
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 2m
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../deploy/prometheus-rules.yaml:/etc/prometheus/livecut-rules.yaml:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.6.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set GRAFANA_PASSWORD in docker/.env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_NEWS_NEWS_FEED_ENABLED: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
      GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED: "true"
      GF_SECURITY_DISABLE_GRAVATAR: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/livecut.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/livecut.yaml:ro
      - ./grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/livecut.yaml:ro
      - ../deploy/grafana-dashboard.json:/etc/grafana/dashboards/livecut.json:ro
      - grafana:/var/lib/grafana
    restart: unless-stopped

volumes:
  neo4j:
  livecut:
  prometheus:
  grafana:
