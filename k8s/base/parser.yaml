# patches/ adds the probes, the security context and the connections.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: parser
  labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: parser }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: parser }
  template:
    metadata:
      labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: parser }
    spec:
      containers:
        - name: longline
          image: longline
          args: [serve, parser]
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 1536Mi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: parser
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: parser }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: parser
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: parser }
  minReplicas: 1
  maxReplicas: 16
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
