# patches/ adds the probes, the security context and the connections.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: renderer
  labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: renderer }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: renderer }
  template:
    metadata:
      labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: renderer }
    spec:
      containers:
        - name: longline
          image: longline-chromium
          args: [serve, renderer]
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 3Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: renderer
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: renderer }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: renderer
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: renderer }
  minReplicas: 1
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
