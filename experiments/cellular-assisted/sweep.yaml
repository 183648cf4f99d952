# What Hauge's architecture saves the cell, and what it costs in delivery and energy: hoplab sweep experiments/cellular-assisted
manifests: [crowd.yaml]
seeds: 10
metrics: [cellularCost, deliveryRatio]
against: smallest multicast
experiments:
  - name: services
    title: Ways to serve 20 members in a crowd of 90
    set: {radio.energy: {transmitWatts: 1.14, receiveWatts: 0.94, idleWatts: 0.82}}
    metrics: [cellularCost, deliveryRatio, energyJoules]
    axes:
      - name: service
        points:
          - &published {label: assisted as published, set: {cellularAssisted.mode: Assisted, asPublished: true}}
          - &defaults {label: assisted, set: {cellularAssisted.mode: Assisted}}
          # The baseline at its best: exact fixes, so that the channel needs no margin for their error.
          - &smallest {label: smallest multicast, set: {cellularAssisted.mode: Multicast, cellularAssisted.positionError: 0, cellularAssisted.anticipation: 1s}}
          - {label: no trees, set: {cellularAssisted.mode: Multicast, cellularAssisted.mzoneRadius: 375}} # as much power as with them
          - {label: whole-cell multicast, set: {cellularAssisted.mode: Multicast, cellularAssisted.mzoneRadius: 900}}
          - &unicast {label: unicast, set: {cellularAssisted.mode: Unicast}}
  - name: radio
    title: Radios that lose frames
    metrics: [cellularCost, deliveryRatio, counters.lossReports]
    axes:
      - &rivals {name: service, points: [*published, *defaults, *smallest]}
      - name: radio
        points:
          - {label: Rayleigh, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
          - label: Roofnet-like # that of examples/outdoor-radio.yaml
            set:
              radio: {standard: 802.11b, rateMbps: 1, txPowerDBm: 9, propagation: LogDistance, pathLossExponent: 2.5,
                      shadowing: {sigmaDB: 12}, fading: {m: 1}, hardwareSpreadDB: 4}
  - name: density
    title: Terminals in the crowd, 20 of them members
    axes: [*rivals, {name: terminals, field: "fleets[0].count", values: [20, 40, 90, 180]}]
  - name: group-size
    title: Members, in a crowd of 90
    axes: [{name: service, points: [*published, *smallest, *unicast]}, {field: groupSize, values: [2, 5, 60]}]
  - name: speed
    title: Top speed in m/s
    against: assisted as published
    axes:
      - name: service
        points:
          - *published
          - *defaults
          - {label: no local repair, set: {cellularAssisted.mode: Assisted, asPublished: true, cellularAssisted.noDataTimeout: 1h}}
      - {field: speed, values: [2, 10, 20]}
  - name: rate
    title: Packets a second, which the report leaves out
    axes:
      - {name: service, points: [*published, *smallest]}
      - {name: packetsPerSecond, field: "sources[0].packetsPerSecond", values: [40, 120]}
