# kubectl apply -k k8s
# It needs the images and the Secret first. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [base]
