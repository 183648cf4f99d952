apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [lab.yaml, nightly.yaml]
configurations: [references.yaml]
# A generated ConfigMap's name has a hash of its files. An edit to one thus changes the spec that names it, and Flux waits for the new verdict.
configMapGenerator:
  - {name: babeld-config, files: [config/babeld.conf]}
  - {name: babeld-baseline, files: [baseline.yaml]}
