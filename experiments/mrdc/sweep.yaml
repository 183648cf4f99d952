# The five metrics of Wu and Bonnet's section IV.B, over mobility and load: hoplab sweep experiments/mrdc
manifests: [network.yaml]
seeds: 10
metrics: [deliveryRatio, controlPerDelivered, dataPerDelivered, totalPerDelivered, meanDelayMs]
axes:
  - name: protocol
    points:
      - {label: MRDC}
      - {label: MRDC as published, set: {asPublished: true}}
      - {label: ODMRP, set: {protocol: ODMRP}}
      - {label: Flooding, set: {protocol: Flooding}}
experiments:
  - name: speed
    title: Mobility, with 20 members and 2 sources
    axes: [{field: speed, values: [0, 5, 10, 20]}]
  - name: group-size
    title: Group size, with 2 sources at up to 10 m/s
    axes: [{field: groupSize, values: [5, 20, 40]}]
  - name: sources
    title: Load, with 20 members at up to 10 m/s
    axes: [{field: sources, values: [1, 2, 6]}]
  - name: refresh
    title: The time between refreshes, which the paper leaves out, at up to 10 m/s
    axes:
      - name: refreshSeconds
        points:
          - {label: 3, set: {mrdc.refreshInterval: 3s, odmrp.refreshInterval: 3s, odmrp.forwardingTimeout: 9s}}
          - {label: 5}
