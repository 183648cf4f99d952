# What Hauge's architecture saves the cell, and what it costs in delivery: hoplab sweep experiments/cellular-assisted
manifests: [crowd.yaml]
seeds: 5
metrics: [cellularCost, deliveryRatio]
axes:
  - name: service
    points:
      - {label: assisted, set: {cellularAssisted.mode: Assisted}}
      - {label: assisted as published, set: {cellularAssisted.mode: Assisted, asPublished: true}}
      - {label: smallest multicast, set: {cellularAssisted.mode: Multicast}}
      - {label: whole-cell multicast, set: {cellularAssisted.mode: Multicast, cellularAssisted.mzoneRadius: 900}}
      - {label: unicast, set: {cellularAssisted.mode: Unicast}}
experiments:
  - name: density
    title: Terminals in the crowd, 20 of them members
    axes: [{name: terminals, field: "fleets[0].count", values: [20, 40, 90, 180]}]
  - name: group-size
    title: Members, in a crowd of 90
    axes: [{field: groupSize, values: [2, 5, 20, 60]}]
  - name: speed
    title: Top speed in m/s
    axes: [{field: speed, values: [0, 2, 10, 20]}]
  - name: position-error
    title: The error of a fix, in metres
    axes: [{name: positionError, field: cellularAssisted.positionError, values: [0, 10, 50, 150]}]
  - name: rate
    title: Packets a second, which the report leaves out
    axes: [{name: packetsPerSecond, field: "sources[0].packetsPerSecond", values: [12, 40, 120]}]
  - name: exponent
    title: How fast power grows with distance, which the report leaves out
    axes: [{name: powerExponent, field: cellularAssisted.powerExponent, values: [2, 3, 4]}]
