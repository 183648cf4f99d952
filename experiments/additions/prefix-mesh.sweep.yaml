# What each of hoplab's additions to PrefixMesh gains, by turning it off: hoplab sweep experiments/additions/prefix-mesh.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: PrefixMesh, duration: 62s, "sources[0].stop": 61s}
seeds: 12
metrics: [deliveryRatio, totalPerDelivered]
against: turnedOff=none
experiments:
  - name: prefixmesh
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: replyDelay, set: {prefixMesh.replyDelay: 0s}}
          - {label: treeWait, set: {prefixMesh.treeWait: 0s}}
          - {label: localRepair, set: {prefixMesh.localRepair: false}}
          - {label: crowdControl, set: {prefixMesh.crowdControl: false}}
          - {label: all, set: {asPublished: true}}
      - name: scene
        points:
          - {label: field}
          - {label: still field, set: {speed: 0}}
          - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
          - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
          - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
  - name: prefixmesh-gateways
    manifests: [../../examples/prefix-mesh.yaml]
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: localRepair, set: {prefixMesh.localRepair: false}}
          - {label: none and promptQueries on, set: {prefixMesh.promptQueries: true}}
          - {label: all, set: {asPublished: true}}
