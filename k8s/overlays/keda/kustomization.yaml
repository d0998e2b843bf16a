# kubectl apply -k k8s/overlays/keda
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: longline
resources: [../../base, scaled-objects.yaml]

# KEDA makes its own autoscalers for these.
patches:
  - target: { kind: HorizontalPodAutoscaler, name: 'fetcher|renderer' }
    patch: |
      $patch: delete
      apiVersion: autoscaling/v2
      kind: HorizontalPodAutoscaler
      metadata: { name: replaced }
