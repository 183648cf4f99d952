# Forty terminals on 802.11b. Two stream to a group of ten, and the first 20 s are a warm-up that results leave out.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  area: [900, 900]
  radio:
    energy: {transmitWatts: 1.4, receiveWatts: 0.9, idleWatts: 0.05}
  fleets:
    - {name: node, count: 40, mobility: {randomWaypoint: {maxSpeed: 10, steadyState: true}}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: stream}
spec:
  topology: field
  group: 239.1.1.1
  protocol: MRDC
  duration: 62s
  measureFrom: 20s
  members: [{fleet: node, count: 10}]
  sources: [{fleet: node, count: 2, packetsPerSecond: 4, payloadBytes: 512, start: 5s, stop: 60s}]
