# What hoplab's additions to MoSReM and its baselines gain: hoplab sweep experiments/additions/mosrem.sweep.yaml
manifests: [../mosrem/session.yaml, ../mosrem/backbone-20.yaml]
seeds: 8
metrics: [deliveryRatio, handoffLatencyMs, wiredTransmissions]
against: turnedOff=none
experiments:
  - name: overlap
    axes:
      - {field: protocol, values: [MoSReM, PIM, HomeAgent]}
      - name: scene
        points:
          - {label: field}
          - {label: room, set: {area: [150, 150], groupSize: 60, speed: 0}}
          - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}}}
          - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
      - name: turnedOff
        points:
          - {label: none}
          - {label: all, set: {asPublished: true}}
  - name: setup-delay
    title: A mobile source, whose gateway must first announce it
    metrics: [deliveryRatio]
    set: {speed: 0, "sources[0].fleet": host, "sources[0].count": 1, "sources[0].start": 8s, "sources[0].stop": 10s, duration: 11s, group: 239.1.1.1}
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: setupDelay, set: {mosrem.setupDelay: 0s}}
