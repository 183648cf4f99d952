# a - b - c. Every radio draws 1 W, so the relay's battery lasts 4 s and the member's 8 s.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: battery}
spec:
  radio:
    energy: {transmitWatts: 1, receiveWatts: 1, idleWatts: 1}
---
apiVersion: v1
kind: List
items:
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: a}, spec: {topology: battery, position: [0, 0]}}
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: b}, spec: {topology: battery, position: [200, 0], batteryJoules: 4}}
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: c}, spec: {topology: battery, position: [400, 0], batteryJoules: 8}}
  - apiVersion: hoplab.dev/v1alpha1
    kind: MulticastSession
    metadata: {name: talk}
    spec:
      topology: battery
      group: 239.1.1.1
      protocol: Flooding
      duration: 10s
      members: [{terminals: [c]}]
      sources: [{terminals: [a], packetsPerSecond: 10, start: 1s, stop: 9s}]
      expect: [{metric: packetsSent, min: 100}]
