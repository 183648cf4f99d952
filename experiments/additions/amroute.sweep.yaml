# What each of hoplab's additions to AMRoute gains, by turning it off: hoplab sweep experiments/additions/amroute.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: AMRoute, duration: 62s, "sources[0].stop": 61s}
seeds: 5
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
name: amroute
axes:
  - name: turnedOff
    points:
      - {label: none}
      - {label: earlyTree, set: {amroute.earlyTree: false}}
      - {label: sourceHold, set: {amroute.sourceHold: 0s}}
      - {label: all, set: {asPublished: true}}
  - name: scene
    points:
      - {label: field}
      - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
      - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
      - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
