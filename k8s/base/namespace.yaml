apiVersion: v1
kind: Namespace
metadata:
  name: longline
  labels:
    pod-security.kubernetes.io/enforce: restricted
