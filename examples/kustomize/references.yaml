# Tells kustomize where hoplab's objects name others, so that a generated ConfigMap's hash,
# or a namePrefix, reaches them. List it under configurations: in kustomization.yaml.
nameReference:
  - kind: ConfigMap
    fieldSpecs:
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/mobility/trace/configMap}
      - {group: hoplab.dev, kind: Terminal, path: spec/mobility/trace/configMap}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/baseline/configMap}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/sources/trace/configMap}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/containers/env/valueFrom/configMapKeyRef/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/containers/envFrom/configMapRef/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/initContainers/env/valueFrom/configMapKeyRef/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/initContainers/envFrom/configMapRef/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/volumes/configMap/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/volumes/projected/sources/configMap/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/containers/env/valueFrom/configMapKeyRef/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/containers/envFrom/configMapRef/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/initContainers/env/valueFrom/configMapKeyRef/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/initContainers/envFrom/configMapRef/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/volumes/configMap/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/volumes/projected/sources/configMap/name}
  - kind: Secret
    fieldSpecs:
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/containers/env/valueFrom/secretKeyRef/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/containers/envFrom/secretRef/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/initContainers/env/valueFrom/secretKeyRef/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/initContainers/envFrom/secretRef/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/imagePullSecrets/name}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/volumes/secret/secretName}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/volumes/projected/sources/secret/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/containers/env/valueFrom/secretKeyRef/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/containers/envFrom/secretRef/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/initContainers/env/valueFrom/secretKeyRef/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/initContainers/envFrom/secretRef/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/imagePullSecrets/name}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/volumes/secret/secretName}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/volumes/projected/sources/secret/name}
  - kind: PersistentVolumeClaim
    fieldSpecs:
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/volumes/persistentVolumeClaim/claimName}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/volumes/persistentVolumeClaim/claimName}
  - kind: ServiceAccount
    fieldSpecs:
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/serviceAccountName}
      - {group: hoplab.dev, kind: Terminal, path: spec/template/spec/serviceAccountName}
  - group: hoplab.dev
    kind: RadioTopology
    fieldSpecs:
      - {group: hoplab.dev, kind: Terminal, path: spec/topology}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/topology}
  - group: hoplab.dev
    kind: Terminal
    fieldSpecs:
      - {group: hoplab.dev, kind: RadioTopology, path: spec/links/between}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/wires/between}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/faults/terminal}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/faults/between}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/members/terminals}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/sources/terminals}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/checks/terminals}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/homeAgent/agent}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/homeAgent/rendezvousPoint}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/pim/rendezvousPoint}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/prefixMesh/pim/rendezvousPoint}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/prefixMesh/groupFilters/gateways}
