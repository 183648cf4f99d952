# The report gives no scenario. This is a crowd that strolls about the middle of a cell, and a stream of 38 kbit/s.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  area: [1200, 1200]
  cell: {position: [600, 600], radius: 900}
  fleets:
    - name: visitor
      count: 90
      mobility: {randomWaypoint: {minSpeed: 1, maxSpeed: 2, pause: 15s}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: stream}
spec:
  topology: field
  group: 239.7.0.1
  protocol: CellularAssisted
  duration: 90s
  members: [{fleet: visitor, count: 20}]
  sources: [{cell: true, packetsPerSecond: 12, payloadBytes: 400, start: 2s, stop: 88s}]
