# 500 moving terminals for 10 minutes.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: city}
spec:
  area: [3000, 3000]
  fleets: [{name: car, count: 500, mobility: {randomWaypoint: {minSpeed: 1, maxSpeed: 10, pause: 5s}}}]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: traffic-news}
spec:
  topology: city
  group: 239.1.1.1
  protocol: ODMRP
  duration: 600s
  members: [{fleet: car, count: 100}]
  sources: [{terminals: [car-0], packetsPerSecond: 4, payloadBytes: 256, start: 1s}]
