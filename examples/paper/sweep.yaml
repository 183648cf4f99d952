# A paper's evaluation section: MRDC against a tree, a mesh and two kinds of flooding. See README.md.
manifests: [field.yaml]
seeds: 15
set: {asPublished: true}
axes:
  - {field: protocol, values: [MRDC, MAODV, ODMRP, SMF, Flooding]}
against: MAODV
metrics: [deliveryRatio, dataPerDelivered, controlPerDelivered, meanDelayMs, p95DelayMs, energyPerDelivered]
experiments:
  - name: speed
    title: Random waypoint at rising speeds
    axes: [{field: speed, values: [1, 5, 10, 20]}]

  - name: mobility
    title: Mobility models
    metrics: [deliveryRatio, dataPerDelivered, controlPerDelivered]
    axes:
      - name: model
        title: Model
        points:
          - {label: Random waypoint}
          - {label: Gauss-Markov, set: {"fleets[0].mobility": {gaussMarkov: {meanSpeed: 4}}}}
          - {label: Manhattan, set: {"fleets[0].mobility": {manhattan: {meanSpeed: 4}}}}
          - {label: Groups of five, set: {"fleets[0].mobility": {group: {size: 5, maxSpeed: 10, radius: 120}}}}

  - name: traffic
    title: Traffic models, at one mean rate
    metrics: [deliveryRatio, meanDelayMs, p99DelayMs, jitterMs]
    axes:
      - name: traffic
        title: Traffic
        points:
          - {label: Steady}
          - {label: Poisson, set: {"sources[0].arrivals": Poisson}}
          - {label: Bursts, set: {"sources[0].packetsPerSecond": 16, "sources[0].bursts": {length: 1s, gap: 3s}}}

  - name: lifetime
    title: Batteries of 10 J
    set: {"fleets[0].batteryJoules": 10, duration: 122s, "sources[0].stop": 120s}
    metrics: [firstDepletionSeconds, delivered]
    axes: [{field: sources, values: [1, 2, 4]}]
