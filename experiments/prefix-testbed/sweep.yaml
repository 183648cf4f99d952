# Section VI of Ruiz, Galera, Jelger and Noel: hoplab sweep experiments/prefix-testbed
manifests: [testbed.yaml]
set:
  asPublished: true
  measureFrom: 10s
  radio.energy: {transmitWatts: 0.32, receiveWatts: 0.12, idleWatts: 0} # what ns-3's radio draws beyond idling
seeds: 20
metrics: [deliveryRatio, controlBytesPerDataByte, energyPerDelivered]
against: continuity=with
axes:
  - name: continuity
    points:
      - {label: with}
      # In the paper the stream then stays in the mesh, so the gateways are shut to it.
      - {label: without, set: {prefixMesh.continuity: false, prefixMesh.groupFilters: [{deny: ["ff00::/8"]}]}}
      # Section IV.B also has every source's packets reach its gateway.
      - {label: without but exported, set: {prefixMesh.continuity: false, prefixMesh.groupFilters: [{deny: ["ff00::/8"], direction: In}]}}
experiments:
  - name: row
    title: Delivery and overhead (figures 10 and 11)
    axes:
      - name: rate
        points:
          - {label: 100 kbit/s, set: {"sources[0].packetsPerSecond": 10.42}}
          - {label: 200 kbit/s}
      - name: hops
        title: Hops from the source to the receiver, through the mesh
        points:
          - {label: 3, set: {"members[0].terminals": [b5]}}
          - {label: 4, set: {"members[0].terminals": [b4]}}
          - {label: 5, set: {"members[0].terminals": [b3]}}
          - {label: 6, set: {"members[0].terminals": [b2]}}
          - {label: 7, set: {"members[0].terminals": [b1]}}
  - name: open-values
    title: What the paper leaves open, at five hops and 200 kbit/s
    axes:
      - {field: prefixMesh.jitter, values: [2ms, 10ms, 20ms]}
      - name: value
        points:
          - {label: chosen}
          - {label: multicast at 1 Mbit/s, set: {radio.multicastRateMbps: 1}}
          - {label: mild fading, set: {radio.propagation: LogDistance, radio.fading: {m: 8}}}
          - {label: a poor link between the prefixes, set: {links: [{between: [a5, b5], loss: 0.15}]}}
          - {label: stronger radios, set: {radio.propagation: LogDistance, radio.range: 380}}
          - {label: refresh 1s, set: {prefixMesh.refreshInterval: 1s, prefixMesh.forwardingTimeout: 5s}}
          - {label: refresh 10s, set: {prefixMesh.refreshInterval: 10s, prefixMesh.forwardingTimeout: 30s}}
  - name: rooftops
    title: The same row on the radio of examples/outdoor-radio.yaml, at 100 kbit/s
    set:
      sources[0].packetsPerSecond: 10.42
      radio.rateMbps: 1
      radio.txPowerDBm: 9
      radio.propagation: LogDistance
      radio.pathLossExponent: 2.5
      radio.shadowing: {sigmaDB: 12}
      radio.fading: {m: 1}
      radio.hardwareSpreadDB: 4
