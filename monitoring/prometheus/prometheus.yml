# For docker-compose.yml. The alerts and dashboards expect the labels job="longline" and `service`.
global:
  # Shorter than a lease, so that a coordinator's gauges are dropped before its successor's appear.
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: longline
    # Docker answers a service's name with the address of every copy of it.
    dns_sd_configs:
      - names: [api, coordinator, fetcher, parser, renderer, store]
        type: A
        port: 8080
        refresh_interval: 10s
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: service
