apiVersion: 1
providers:
  - name: Longline
    type: file
    folder: Longline
    options: { path: /etc/grafana/dashboards }
