# Two images, both built from the project's root:
#   docker build -f docker/Dockerfile -t livecut .
#   docker build -f docker/Dockerfile -t livecut-neo4j --target neo4j .

FROM maven:3.9-eclipse-temurin-17 AS plugin
WORKDIR /build
COPY procedures/ ./
RUN mvn --batch-mode --no-transfer-progress package


FROM neo4j:5.26-community AS neo4j
COPY --from=plugin /build/target/livecut-plugin.jar /var/lib/neo4j/plugins/
COPY docker/neo4j-password.sh /startup/neo4j-password.sh
ENV EXTENSION_SCRIPT=/startup/neo4j-password.sh \
    NEO4J_dbms_usage__report_enabled=false \
    NEO4J_client_allow__telemetry=false \
    NEO4J_server_bolt_telemetry_enabled=false


FROM python:3.11-slim-bookworm AS package
WORKDIR /build
COPY . .
RUN python -m venv /opt/livecut && /opt/livecut/bin/pip install --no-cache-dir .


FROM python:3.11-slim-bookworm AS service
COPY --from=package /opt/livecut /opt/livecut
RUN useradd --uid 10001 --create-home --home-dir /var/lib/livecut livecut
USER 10001
ENV PATH=/opt/livecut/bin:$PATH \
    NUMBA_CACHE_DIR=/var/lib/livecut/kernels \
    PYTHONUNBUFFERED=1
# A new volume starts with these kernels. On another model of processor they are compiled again,
# once, so they must be somewhere that is writable and lasts.
RUN livecut compile
VOLUME /var/lib/livecut
EXPOSE 9747
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h, sys; c = h.HTTPConnection('127.0.0.1', 9747, timeout=5); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
# Flags after the image's name are added to these.
ENTRYPOINT ["livecut", "run", "--state-dir", "/var/lib/livecut/state", "--http-host", "0.0.0.0", "--http-port", "9747"]
