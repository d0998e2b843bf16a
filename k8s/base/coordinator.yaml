# patches/ adds the probes, the security context and the connections.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: coordinator
  labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: coordinator }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: coordinator }
    spec:
      containers:
        - name: longline
          image: longline
          args: [serve, coordinator]
          resources:
            requests: { cpu: 100m, memory: 192Mi }
            limits: { memory: 512Mi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: coordinator }
