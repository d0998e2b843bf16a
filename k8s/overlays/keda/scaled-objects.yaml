# Enough copies for the requests that are open and those that could start. Set serverAddress to your Prometheus.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: fetcher
spec:
  scaleTargetRef: { name: fetcher }
  minReplicaCount: 1
  maxReplicaCount: 16
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        query: max(longline_ready_requests{role="fetcher"}) + max(longline_worker_load{role="fetcher"})
        # Three quarters of LONGLINE_FETCH_CONCURRENCY.
        threshold: '192'
        # With no coordinator reporting, the number of copies stays as it is.
        ignoreNullValues: 'false'
    - type: cpu
      metricType: Utilization
      metadata: { value: '70' }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: renderer
spec:
  scaleTargetRef: { name: renderer }
  minReplicaCount: 0
  maxReplicaCount: 8
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        query: max(longline_ready_requests{role="renderer"}) + max(longline_worker_load{role="renderer"})
        # Three quarters of LONGLINE_RENDER_CONCURRENCY.
        threshold: '3'
        # With no coordinator reporting, the number of copies stays as it is.
        ignoreNullValues: 'false'
