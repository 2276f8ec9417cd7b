global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - livecut-rules.yaml

scrape_configs:
  - job_name: livecut
    static_configs:
      - targets: ["livecut:9747"]
