# MoSReM beside the two approaches that Al-Begain and Cao argue against: hoplab sweep experiments/mosrem
manifests: [session.yaml, backbone-100.yaml]
set:
  radio.energy: {transmitWatts: 0.32, receiveWatts: 0.12, idleWatts: 0} # what ns-3's radio draws beyond idling
seeds: 4
metrics: [routersWithState, joinLatencyMs, handoffLoss, handoffLatencyMs, pathStretch, controlBytesPerDataByte, wiredTransmissions, energyPerDelivered, deliveryRatio]
against: approach=MoSReM
experiments:
  - name: approaches
    title: 100 routers and 10 members
    seeds: 12
    axes:
      - name: approach
        points:
          - &mosrem {label: MoSReM, set: {asPublished: true}}
          - {label: no buffer, set: {asPublished: true, mosrem.bufferPackets: 0}}
          - {label: no prediction, set: {asPublished: true, mosrem.prediction: false}}
          - {label: no smooth hand-off, set: {asPublished: true, mosrem.smoothHandoff: false}}
          - &pim {label: PIM, set: {asPublished: true, protocol: PIM}}
          - &home {label: HomeAgent, set: {asPublished: true, protocol: HomeAgent}}
          - {label: MoSReM with overlap}
          - {label: PIM with overlap, set: {protocol: PIM}}
          - {label: HomeAgent with overlap, set: {protocol: HomeAgent}}
  - name: routers
    title: Backbone size, with 10 members
    manifests: [session.yaml]
    axes:
      - &approaches {name: approach, points: [*mosrem, *pim, *home]}
      - name: routers
        points:
          - {label: 20, manifests: [backbone-20.yaml]}
          - {label: 50, manifests: [backbone-50.yaml]}
          - {label: 100, manifests: [backbone-100.yaml]}
          - {label: 200, manifests: [backbone-200.yaml]}
  - name: large-group
    title: 60 members
    set: {groupSize: 60}
    axes: [*approaches]
  - name: leaving
    title: All members leave at 35 s, and the stream goes on
    seeds: 12
    set: {"members[0].leave": 35s}
    metrics: [leaveLatencyMs]
    axes: [*approaches]
  - name: rooftops
    title: The radio of examples/outdoor-radio.yaml, with 50 routers
    manifests: [session.yaml, backbone-50.yaml]
    seeds: 6
    set:
      radio.standard: 802.11b
      radio.rateMbps: 1
      radio.txPowerDBm: 9
      radio.propagation: LogDistance
      radio.pathLossExponent: 2.5
      radio.shadowing: {sigmaDB: 12}
      radio.fading: {m: 1}
      radio.hardwareSpreadDB: 4
    axes:
      - *approaches
      - name: detection
        points:
          - {label: Eager}
          - {label: Lazy, set: {mosrem.detection: Lazy, pim.detection: Lazy, homeAgent.detection: Lazy}}
