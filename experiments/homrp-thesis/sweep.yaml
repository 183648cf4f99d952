# Chapter 4 of Chen's thesis, with both sides of each value that it leaves out: hoplab sweep experiments/homrp-thesis
manifests: [network.yaml]
seeds: 4
metrics: [deliveryRatio, controlPerDelivered, meanDelayMs]
experiments:
  - name: protocols
    title: Figures 11 to 13, with 20 members
    x: speed
    axes:
      - &protocols
        name: protocol
        points:
          - {label: HOMRP}
          - {label: HOMRP as published, set: {asPublished: true}}
          - {label: ODMRP, set: {protocol: ODMRP}}
          - {label: AMRoute, set: {protocol: AMRoute}}
      - {name: range, field: radio.range, values: [250, 376]} # ns-2's default, and GloMoSim's
      - {field: speed, values: [0, 20, 50]}
  - name: group-size
    title: Figures 8 to 10, HOMRP by group size at up to 20 m/s
    x: groupSize
    axes:
      - {field: asPublished, values: [false, true]}
      - {name: range, field: radio.range, values: [250, 376]}
      - {field: groupSize, values: [5, 20, 30]}
  - name: load
    title: A quarter of the sending rate, at up to 20 m/s
    set: {"sources[*].packetsPerSecond": 0.5}
    axes: [*protocols]
  - name: timers
    title: Each protocol refreshing every 10 s, as HOMRP's tunnels do, at up to 20 m/s
    set: {odmrp.refreshInterval: 10s, odmrp.forwardingTimeout: 30s, amroute.treeCreateInterval: 10s, amroute.treeCreateTimeout: 24s}
    axes: [*protocols]
