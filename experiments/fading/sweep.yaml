# How the protocols rank on a disk and on radios that fade: hoplab sweep experiments/fading
manifests: [../mrdc/network.yaml]
set:
  # The first 10 s of traffic are left out, since MAODV takes 5 s to find a leader.
  duration: 72s
  sources[0].stop: 71s
  measureFrom: 11s
  maodv.replyWait: 100ms
  radio.energy: {transmitWatts: 0.32, receiveWatts: 0.12, idleWatts: 0} # what ns-3's radio draws beyond idling
seeds: 8
metrics: [deliveryRatio, totalPerDelivered, energyPerDelivered]
experiments:
  - name: radio
    title: 20 members and 2 sources
    set: {odmrp.piggyback: true, amroute.linkThreshold: 4}
    against: Flooding
    axes:
      - {field: protocol, values: [Flooding, ODMRP, MRDC, PrefixMesh, MAODV, SMF, HOMRP, AMRoute]}
      - name: radio
        points:
          - {label: disk}
          - {label: shadowing, set: {radio.propagation: LogDistance, radio.shadowing: {sigmaDB: 6}}}
          - {label: Rayleigh, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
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
  - name: maodv
    title: What MAODV's draft leaves open, under Rayleigh fading
    set: {protocol: MAODV, radio.propagation: LogDistance, radio.fading: {m: 1}}
    against: chosen
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: replyWait 1s, set: {maodv.replyWait: 1s}}
          - {label: unicast, set: {maodv.broadcast: false}}
