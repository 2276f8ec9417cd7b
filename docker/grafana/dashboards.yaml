apiVersion: 1
providers:
  - name: livecut
    type: file
    options:
      path: /etc/grafana/dashboards
