# What each of hoplab's additions to SMF gains, by turning it off: hoplab sweep experiments/additions/smf.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: SMF, duration: 62s, "sources[0].stop": 61s}
seeds: 5
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
name: smf
axes:
  - name: turnedOff
    points:
      - {label: none}
      - {label: startupFlooding, set: {smf.startupFlooding: false}}
      - {label: oneHopElection, set: {smf.oneHopElection: false}}
      - {label: all, set: {asPublished: true}}
  - name: scene
    points:
      - {label: field}
      - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
      - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
      - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
