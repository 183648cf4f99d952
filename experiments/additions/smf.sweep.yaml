# What each of hoplab's additions to SMF gains, by turning it off: hoplab sweep experiments/additions/smf.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: SMF, duration: 62s, "sources[0].stop": 61s}
seeds: 12
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
axes:
  - name: turnedOff
    points:
      - {label: none}
      - {label: startupFlooding, set: {smf.startupFlooding: false}}
      - {label: oneHopElection, set: {smf.oneHopElection: false}}
      - {label: all, set: {asPublished: true}}
experiments:
  - name: smf
    axes:
      - name: scene
        points:
          - {label: field}
          - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
          - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
          - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
  - name: smf-sparse
    title: 20 still terminals in a strip
    seeds: 100
    set: {area: [1500, 300], "fleets[0].count": 20, groupSize: 10, speed: 0}
  - name: smf-start
    title: A stream's first second, in the field
    seeds: 20
    set: {duration: 2s, "sources[0].start": 0s, "sources[0].stop": 1s}
