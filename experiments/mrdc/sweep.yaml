# The five metrics of Wu and Bonnet's section IV.B, and energy, over mobility and load: hoplab sweep experiments/mrdc --against MRDC
manifests: [network.yaml]
set:
  # The first 10 s of traffic are left out, since MAODV takes 5 s to find a leader.
  duration: 72s
  sources[0].stop: 71s
  measureFrom: 11s
  asPublished: true
  maodv.replyWait: 100ms # level with its best in open-values.sweep.yaml
  radio.energy: {transmitWatts: 0.32, receiveWatts: 0.12, idleWatts: 0} # what ns-3's radio draws beyond idling
seeds: 20
metrics: [deliveryRatio, controlPerDelivered, dataPerDelivered, totalPerDelivered, meanDelayMs, energyPerDelivered]
axes:
  - name: protocol
    points:
      - {label: MRDC}
      - {label: MRDC with no repair, set: {mrdc.missedPackets: 100}} # more than 2 sources send between refreshes
      - {label: ODMRP, set: {protocol: ODMRP}}
      - {label: MAODV, set: {protocol: MAODV}}
      - {label: Flooding, set: {protocol: Flooding}}
experiments:
  - name: speed
    title: Mobility, with 20 members and 2 sources
    axes: [{field: speed, values: [0, 5, 10, 20]}]
  - name: scenes
    title: Other groups, loads and radios
    seeds: 12
    axes:
      - name: scene
        points:
          - {label: 5 members, set: {groupSize: 5}}
          - {label: 40 members, set: {groupSize: 40}}
          - {label: 1 source, set: {sources: 1}}
          - {label: 6 sources, set: {sources: 6}}
          - {label: 5 members at 20 m/s, set: {groupSize: 5, speed: 20}}
          - label: rooftops # the radio and layout of examples/outdoor-radio.yaml
            set:
              area: [1800, 1800]
              fleets[0].count: 33
              speed: 0
              sources[0].packetsPerSecond: 1
              radio.rateMbps: 1
              radio.txPowerDBm: 9
              radio.propagation: LogDistance
              radio.pathLossExponent: 2.5
              radio.shadowing: {sigmaDB: 12}
              radio.fading: {m: 1}
              radio.hardwareSpreadDB: 4
