# What each of hoplab's additions to a protocol gains, by turning it off: hoplab sweep experiments/additions
manifests: [../mrdc/network.yaml]
set: {duration: 62s, "sources[0].stop": 61s}
seeds: 5
metrics: [deliveryRatio, controlPerDelivered]
experiments:
  - name: homrp
    set: {protocol: HOMRP}
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: mergeTTL, set: {homrp.mergeTTL: 0}}
          - {label: passiveAckTimer, set: {homrp.passiveAckTimer: 0s}}
          - {label: overhearing, set: {homrp.overhearing: false}}
          - {label: adaptiveSearch, set: {homrp.adaptiveSearch: false}}
          - {label: crowdControl, set: {homrp.crowdControl: false}}
          - {label: sourceHold, set: {homrp.sourceHold: 0s}}
          - {label: all, set: {asPublished: true}}
      - &scenes
        name: scene
        points:
          - {label: field}
          - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
  - name: mrdc
    set: {protocol: MRDC}
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: probes, set: {mrdc.probes: false}}
          - {label: solicitation, set: {mrdc.solicitation: false}}
          - {label: requestRetries, set: {mrdc.requestRetries: 0}}
          - {label: overhearing, set: {mrdc.overhearing: false}}
          - {label: crowdControl, set: {mrdc.crowdControl: false}}
          - {label: setupDelay, set: {mrdc.setupDelay: 0s}}
          - {label: all, set: {asPublished: true}}
      - *scenes
  - name: amroute
    set: {protocol: AMRoute}
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: earlyTree, set: {amroute.earlyTree: false}}
          - {label: sourceHold, set: {amroute.sourceHold: 0s}}
          - {label: all, set: {asPublished: true}}
  - name: smf
    set: {protocol: SMF}
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: startupFlooding, set: {smf.startupFlooding: false}}
          - {label: oneHopElection, set: {smf.oneHopElection: false}}
          - {label: all, set: {asPublished: true}}
      - *scenes
  - name: prefixmesh
    set: {protocol: PrefixMesh}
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
      - *scenes
  - name: prefixmesh-gateways
    manifests: [../../examples/prefix-mesh.yaml]
    set: {duration: 62s, "sources[0].stop": 61s}
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: localRepair, set: {prefixMesh.localRepair: false}}
          - {label: promptQueries, set: {prefixMesh.promptQueries: false}}
          - {label: all, set: {asPublished: true}}
  - name: cellular-assisted
    manifests: [../cellular-assisted/crowd.yaml]
    metrics: [deliveryRatio, controlPerDelivered, cellularCost]
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: keepAlives, set: {cellularAssisted.keepAlives: false}}
          - {label: overhearing, set: {cellularAssisted.overhearing: false}}
          - {label: anticipation, set: {cellularAssisted.anticipation: 0s}}
          - {label: crowdedNeighbours, set: {cellularAssisted.crowdedNeighbours: 0}}
          - {label: all, set: {asPublished: true}}
      - name: scene
        points:
          - {label: traffic, set: {speed: 10}}
          - {label: throng, set: {"fleets[0].count": 500, groupSize: 100}}
          - {label: silence, set: {"sources[0].stop": 20s}}
