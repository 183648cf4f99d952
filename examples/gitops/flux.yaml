# Runs the experiments in a folder of your repository at each commit that changes them.
# The Kustomization is Ready once every session has passed. Flux needs no custom health check.
apiVersion: v1
kind: Namespace
metadata: {name: lab}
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
  path: ./examples/kustomize
  targetNamespace: lab
  interval: 1m                # after a commit that only deletes a Terminal, Flux can read the old verdict once
  retryInterval: 1m           # Flux fails at once on a session that is still Stalled from before a fix
  prune: true                 # a Terminal that leaves the repository must leave the air too
  wait: true
  timeout: 15m                # longer than the pods' start and the longest session, with its restarts
