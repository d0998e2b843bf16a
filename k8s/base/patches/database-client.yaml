apiVersion: apps/v1
kind: Deployment
metadata:
  name: database-client
spec:
  template:
    spec:
      containers:
        - name: longline
          env:
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: { name: longline, key: POSTGRES_PASSWORD }
            - { name: DATABASE_URL, value: 'postgres://longline:$(POSTGRES_PASSWORD)@postgres:5432/longline' }
            - name: LONGLINE_SECRET_KEY
              valueFrom:
                secretKeyRef: { name: longline, key: LONGLINE_SECRET_KEY }
