# For `longline up` on this machine, whose API has the metrics of every service.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: longline
    static_configs:
      - targets: ['127.0.0.1:8080']
        labels: { service: up }
