# crowd.yaml
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: square}
spec:
  area: [700, 700]
  fleets: [{name: walker, count: 50, mobility: {randomWaypoint: {maxSpeed: 2}}}]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: news}
spec:
  topology: square
  group: 239.1.1.1
  protocol: Gossip
  parameters: {probability: 0.6}
  duration: 30s
  members: [{fleet: walker, count: 20}]
  sources: [{terminals: [walker-0], packetsPerSecond: 4, stop: 29s}]
  expect:
    - {metric: deliveryRatio, min: 0.9}
    - {metric: counters.declined, min: 1}
