apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  area: [600, 600]
  radio:
    propagation: LogDistance
    fading: {m: 3}
    energy: {transmitWatts: 1.4, receiveWatts: 0.9, idleWatts: 0.05}
  fleets: [{name: sensor, count: 40, batteryJoules: 20}]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: alarm}
spec:
  topology: field
  group: 239.1.1.1
  protocol: SignalTree
  duration: 60s
  members: [{fleet: sensor, count: 6}]
  sources: [{terminals: [sensor-0], packetsPerSecond: 4, stop: 59s}]
  expect:
    - {metric: deliveryRatio, min: 0.95}
    - {metric: distributions.parentDBm.p50, min: -76}
    - {metric: depletedTerminals, max: 0}
