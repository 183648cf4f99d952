# Tells kustomize where this lab names its ConfigMaps, so that their hashes reach it.
# `hoplab schema --kustomize` prints this for every field that can name an object.
nameReference:
  - kind: ConfigMap
    fieldSpecs:
      - {group: hoplab.dev, kind: RadioTopology, path: spec/fleets/template/spec/volumes/configMap/name}
      - {group: hoplab.dev, kind: MulticastSession, path: spec/baseline/configMap}
