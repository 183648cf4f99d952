# Tells kustomize where hoplab's objects name others, so that a generated ConfigMap's hash,
# or a namePrefix, reaches them. List it under configurations: in kustomization.yaml.
nameReference:
  - kind: ConfigMap
    fieldSpecs:
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/mobility/trace/configMap}
      - {group: hoplab.dev, kind: Terminal, path: spec/mobility/trace/configMap}
  - group: hoplab.dev
    kind: RadioTopology
    fieldSpecs:
      - {group: hoplab.dev, kind: Terminal, path: spec/topology}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/topology}
  - group: hoplab.dev
    kind: Terminal
    fieldSpecs:
      - {group: hoplab.dev, kind: RadioTopology, path: spec/links/between}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/faults/terminal}
      - {group: hoplab.dev, kind: RadioTopology, path: spec/faults/between}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/members/terminals}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/sources/terminals}
