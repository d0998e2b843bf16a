# patches/ adds the probes, the security context and the connections.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: api
  labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: api }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: api }
  template:
    metadata:
      labels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: api }
    spec:
      containers:
        - name: longline
          image: longline
          args: [serve, api]
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 1536Mi }
          env:
            - name: LONGLINE_API_KEYS
              valueFrom:
                secretKeyRef: { name: longline, key: LONGLINE_API_KEYS }
            - name: LONGLINE_WORKER_KEYS
              valueFrom:
                secretKeyRef: { name: longline, key: LONGLINE_WORKER_KEYS, optional: true }
          # Requests keep arriving until the Service has dropped the pod.
          lifecycle:
            preStop:
              exec: { command: [sleep, '5'] }
---
apiVersion: v1
kind: Service
metadata:
  name: api
spec:
  selector: { app.kubernetes.io/name: longline, app.kubernetes.io/component: api }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: longline, app.kubernetes.io/component: api }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: api
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: api }
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
