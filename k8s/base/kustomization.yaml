apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: longline

resources:
  - namespace.yaml
  - api.yaml
  - coordinator.yaml
  - store.yaml
  - fetcher.yaml
  - parser.yaml
  - renderer.yaml
  - postgres.yaml
  - redis.yaml
  - network-policies.yaml

# Change these to where you pushed the images.
images:
  - { name: longline, newName: registry.example/longline, newTag: 0.1.0 }
  - { name: longline-chromium, newName: registry.example/longline-chromium, newTag: 0.1.0 }

# Any of Longline's settings can be added here. A change restarts the pods.
configMapGenerator:
  - name: settings
    literals:
      - LONGLINE_DRAIN_MS=10000
      - LONGLINE_FETCH_CONCURRENCY=256
      - LONGLINE_PARSER_THREADS=2
      - LONGLINE_RENDER_CONCURRENCY=4

patches:
  - path: patches/every-service.yaml
    target: { kind: Deployment, labelSelector: 'app.kubernetes.io/name=longline' }
  - path: patches/database-client.yaml
    target: { kind: Deployment, name: 'api|coordinator|store' }
