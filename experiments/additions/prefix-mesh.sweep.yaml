# What each of hoplab's additions to PrefixMesh gains, by turning it off: hoplab sweep experiments/additions/prefix-mesh.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: PrefixMesh, duration: 62s, "sources[0].stop": 61s}
seeds: 5
metrics: [deliveryRatio, controlPerDelivered]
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
          - {label: promptQueries, set: {prefixMesh.promptQueries: false}}
          - {label: crowdControl, set: {prefixMesh.crowdControl: false}}
          - {label: all, set: {asPublished: true}}
      - name: scene
        points:
          - {label: field}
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
          - {label: promptQueries, set: {prefixMesh.promptQueries: false}}
          - {label: all, set: {asPublished: true}}
