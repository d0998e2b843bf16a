# patches/ adds the probes, the security context and the connections.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: store
  labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: store }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: store }
  template:
    metadata:
      labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: store }
    spec:
      containers:
        - name: longline
          image: longline
          args: [serve, store]
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: store
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: store }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: store
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: store }
  minReplicas: 1
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
