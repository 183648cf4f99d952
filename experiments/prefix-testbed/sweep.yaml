# Section VI of Ruiz, Galera, Jelger and Noel: hoplab sweep experiments/prefix-testbed
manifests: [testbed.yaml]
seeds: 10
metrics: [deliveryRatio, controlBytesPerDataByte, treeDepth]
axes:
  - name: rate
    points:
      - {label: 100 kbit/s, set: {"sources[0].packetsPerSecond": 10.42}}
      - {label: 200 kbit/s}
  - {field: asPublished, values: [false, true]}
  - name: continuity
    points:
      - {label: with}
      # In the paper the stream then stays in the mesh, so the gateways are shut to it.
      - {label: without, set: {prefixMesh: {continuity: false, groupFilters: [{deny: ["ff00::/8"]}]}}}
  - name: hops
    title: Hops from the source to the receiver, through the mesh
    points:
      - {label: 3, set: {"members[0].terminals": [b5]}}
      - {label: 4, set: {"members[0].terminals": [b4]}}
      - {label: 5, set: {"members[0].terminals": [b3]}}
      - {label: 6, set: {"members[0].terminals": [b2]}}
      - {label: 7, set: {"members[0].terminals": [b1]}}
experiments:
  - {name: row, title: Delivery and overhead (figures 10 and 11)}
  - name: fading
    title: The same with a little fading, since the paper gives no link qualities
    set: {radio.propagation: LogDistance, radio.fading: {m: 8}}
