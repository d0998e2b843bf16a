# patches/ adds the probes, the security context and the connections.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fetcher
  labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: fetcher }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: fetcher }
  template:
    metadata:
      labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: fetcher }
    spec:
      containers:
        - name: longline
          image: longline
          args: [serve, fetcher]
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: fetcher
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: fetcher }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: fetcher
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: fetcher }
  minReplicas: 2
  maxReplicas: 16
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
