# It holds only work in flight, so it has no volume.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: redis
spec:
  replicas: 1
  # Two at once would split the fleet between them.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: redis, app.kubernetes.io/component: redis }
  template:
    metadata:
      labels: { app.kubernetes.io/name: redis, app.kubernetes.io/component: redis }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: redis
          image: redis:7.4-alpine
          args: [--requirepass, $(REDISCLI_AUTH), --maxmemory, 512mb, --maxmemory-policy, noeviction, --save, '']
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: { name: longline, key: REDIS_PASSWORD }
          readinessProbe:
            exec: { command: [sh, -c, 'redis-cli ping | grep -q PONG'] }
            timeoutSeconds: 3
          livenessProbe:
            tcpSocket: { port: redis }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 1Gi }
          ports:
            - { name: redis, containerPort: 6379 }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: redis
spec:
  selector: { app.kubernetes.io/name: redis, app.kubernetes.io/component: redis }
  ports:
    - { name: redis, port: 6379 }
