# Runs the experiments in a folder of your repository at each commit that changes them.
# Apply argocd-health.yaml first, or Argo CD will not know a pass from a failure.
apiVersion: argoproj.io/v1alpha1
kind: Application
metadata: {name: experiments, namespace: argocd}
spec:
  project: default
  source:
    repoURL: https://git.example.org/lab/experiments.git
    targetRevision: main
    path: lab
  destination: {server: "https://kubernetes.default.svc", namespace: lab}
  syncPolicy:
    automated: {prune: true}
    syncOptions:
      - CreateNamespace=true
      - ServerSideApply=true    # client-side apply cannot take a ConfigMap of over 256 KiB, such as a movement file
    managedNamespaceMetadata:
      labels: {pod-security.kubernetes.io/enforce: privileged}    # baseline refuses a routing daemon's NET_ADMIN
