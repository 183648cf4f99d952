# a - b - c, with b out from 10 s to 20 s, so that one session fails and the other passes.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: chain}
spec:
  radio: {standard: Ideal}
  faults: [{terminal: b, at: 10s, until: 20s}]
---
apiVersion: v1
kind: List
items:
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: a}, spec: {topology: chain, position: [0, 0]}}
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: b}, spec: {topology: chain, position: [250, 0]}}
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: c}, spec: {topology: chain, position: [450, 0]}}
  - apiVersion: hoplab.dev/v1alpha1
    kind: MulticastSession
    metadata: {name: long}
    spec:
      topology: chain
      group: 239.1.1.1
      protocol: MRDC
      duration: 40s
      members: [{terminals: [c]}]
      sources: [{terminals: [a], packetsPerSecond: 10, start: 1s, stop: 39s}]
      expect: [{metric: deliveryRatio, min: 0.99}]
  - apiVersion: hoplab.dev/v1alpha1
    kind: MulticastSession
    metadata: {name: brief}
    spec:
      topology: chain
      group: 239.1.1.2
      protocol: Flooding
      duration: 8s
      members: [{terminals: [a]}]
      sources: [{terminals: [b], packetsPerSecond: 5, start: 1s, stop: 7s}]
