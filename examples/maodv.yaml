# MAODV among 40 walkers. Ten members share one tree, which takes about six seconds to form.
# Flooding would take 40 transmissions for each of the 400 packets.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: fair}
spec:
  area: [750, 750]
  fleets:
    - {name: steward, count: 40, mobility: {randomWaypoint: {maxSpeed: 2}}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: stewards}
spec:
  topology: fair
  group: 239.1.1.1
  protocol: MAODV
  duration: 62s
  members: [{fleet: steward, count: 10}]
  sources: [{fleet: steward, count: 2, packetsPerSecond: 4, payloadBytes: 256, start: 10s, stop: 60s}]
  expect:
    - {metric: deliveryRatio, min: 0.95}
    - {metric: dataTransmissions, max: 5000}
    - {metric: duplicates, max: 0}
