# What each of hoplab's additions to AMRoute gains, by turning it off: hoplab sweep experiments/additions/amroute.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: AMRoute}
seeds: 8
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
experiments:
  - name: amroute
    set: {duration: 62s, "sources[0].stop": 61s}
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
          - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
  - name: amroute-jammed
    title: Scenes that fill the air, and so are slow to run
    seeds: 3
    set: {duration: 32s, "sources[0].stop": 31s}
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: all, set: {asPublished: true}}
      - name: scene
        points:
          - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
          - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
  - name: amroute-late-source
    title: A source that is not a member sends for 3 s
    set: {speed: 0, duration: 15s, "sources[0]": {terminals: [node-49], packetsPerSecond: 20, start: 10s, stop: 13s}}
    axes:
      - {name: turnedOff, points: [{label: none}, {label: sourceHold, set: {amroute.sourceHold: 0s}}]}
