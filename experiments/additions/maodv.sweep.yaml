# What hoplab's addition to MAODV gains, by turning it off: hoplab sweep experiments/additions/maodv.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: MAODV, duration: 62s, "sources[0].stop": 61s}
seeds: 30 # One lost message changes a hard-state tree for long, so runs differ widely.
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
name: maodv
axes:
  - name: turnedOff
    points:
      - {label: none}
      - {label: yielding, set: {asPublished: true}}
  - name: scene
    points:
      - {label: field}
      - {label: walking, set: {speed: 1}}
      - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
      - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
      - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
