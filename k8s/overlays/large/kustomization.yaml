# kubectl apply -k k8s/overlays/large
# For several nodes of 4 CPUs or more. Each pod asks for the CPU that it can keep busy.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: longline
resources: [../../base]

patches:
  - target: { kind: Deployment, name: 'api|coordinator|redis' }
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: 250m }
  - target: { kind: Deployment, name: 'fetcher|store' }
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: 500m }
  - target: { kind: Deployment, name: renderer }
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: '1' }
  - target: { kind: Deployment, name: parser }
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: '2' }
  - target: { kind: StatefulSet, name: postgres }
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: '1' }
