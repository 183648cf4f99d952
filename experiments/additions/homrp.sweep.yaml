# What each of hoplab's additions to HOMRP gains, by turning it off: hoplab sweep experiments/additions/homrp.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: HOMRP, duration: 62s, "sources[0].stop": 61s}
seeds: 5
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
name: homrp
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
  - name: scene
    points:
      - {label: field}
      - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
      - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
      - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
