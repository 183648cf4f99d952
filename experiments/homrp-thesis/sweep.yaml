# Chapter 4 of Chen's thesis, with every protocol as published: hoplab sweep experiments/homrp-thesis
manifests: [network.yaml]
set:
  asPublished: true
  duration: 150s # a quarter of the thesis's, to save time, where an experiment does not say otherwise
  sources[0].stop: 148s
  radio.energy: {transmitWatts: 0.32, receiveWatts: 0.12, idleWatts: 0} # what ns-3's radio draws beyond idling
seeds: 6
metrics: [deliveryRatio, controlPerDelivered, meanDelayMs, energyPerDelivered]
against: protocol=HOMRP
experiments:
  - name: protocols
    title: 20 members at up to 20 m/s
    set: {duration: 600s, "sources[0].stop": 595s}
    axes:
      - &range {name: range, field: radio.range, values: [250, 376]} # ns-2's default, and GloMoSim's
      - name: protocol
        points:
          - &homrp {label: HOMRP}
          - {label: HOMRP with tunnels only, set: {homrp.localMulticast: false}}
          - &odmrp {label: ODMRP, set: {protocol: ODMRP}}
          - &amroute {label: AMRoute, set: {protocol: AMRoute}}
          - &maodv {label: MAODV, set: {protocol: MAODV}}
  - name: speed
    title: Figures 11 to 13, with 20 members
    x: speed
    seeds: 3
    axes:
      - &protocols {name: protocol, points: [*homrp, *odmrp, *amroute, *maodv]}
      - *range
      - {field: speed, values: [0, 20, 50]}
  - name: group-size
    title: Figures 8 to 10, HOMRP by group size at up to 20 m/s
    x: groupSize
    against: groupSize=5
    seeds: 16
    axes:
      - *range
      - {field: groupSize, values: [5, 20, 30]}
  - name: group-delay
    title: Figure 10 again, with little wait before a broadcast
    set: {radio.range: 376, homrp.dataJitter: 2ms}
    against: groupSize=5
    seeds: 16
    axes: [{field: groupSize, values: [5, 30]}]
  - name: control
    title: Figure 9, HOMRP by speed, with enough seeds for differences
    x: speed
    against: speed=0
    seeds: 10
    axes:
      - *range
      - {field: speed, values: [0, 50]}
  - name: senders
    title: 10 packets a second in all, from one member or from each
    axes:
      - *range
      - name: senders
        points:
          - {label: 1, set: {sources: 1, "sources[0].packetsPerSecond": 10}}
          - {label: 20, set: {sources: 20, "sources[0].packetsPerSecond": 0.5}}
      - name: protocol
        points:
          - *homrp
          - {label: ODMRP refresh 10s, set: {protocol: ODMRP, odmrp.refreshInterval: 10s, odmrp.forwardingTimeout: 30s}}
  - name: load
    title: A quarter of the sending rate
    set: {duration: 600s, "sources[0].stop": 595s, "sources[0].packetsPerSecond": 0.5}
    axes:
      - *range
      - {name: protocol, points: [*homrp, *amroute]}
  - name: rooftops
    title: The radio and layout of examples/outdoor-radio.yaml, with 4 packets a second in all, for 60 s
    seeds: 24
    set:
      duration: 60s
      sources[0].stop: 58s
      sources[0].count: 2
      area: [1800, 1800]
      fleets[0].count: 33
      speed: 0
      radio.rateMbps: 1
      radio.txPowerDBm: 9
      radio.propagation: LogDistance
      radio.pathLossExponent: 2.5
      radio.shadowing: {sigmaDB: 12}
      radio.fading: {m: 1}
      radio.hardwareSpreadDB: 4
    axes: [*protocols]
