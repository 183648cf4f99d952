# Runs the lab in a folder of your repository at each commit that changes it.
# The Kustomization is Ready once every session has passed. Flux needs no custom health check.
apiVersion: v1
kind: Namespace
metadata:
  name: lab
  labels: {pod-security.kubernetes.io/enforce: privileged}    # baseline refuses a routing daemon's NET_ADMIN
---
apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata: {name: experiments, namespace: flux-system}
spec:
  url: https://git.example.org/lab/experiments.git
  ref: {branch: main}
  interval: 1m
---
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata: {name: experiments, namespace: flux-system}
spec:
  sourceRef: {kind: GitRepository, name: experiments}
  path: ./lab
  targetNamespace: lab
  interval: 30s               # after a commit that only deletes a Terminal, Flux can read the old verdict once
  retryInterval: 30s          # Flux fails at once on a session that is still Stalled from before a fix
  prune: true                 # a Terminal that leaves the repository must leave the air too
  wait: true
  timeout: 15m                # longer than every seed of the longest session, with its pods' starts and its restarts
