# Links of each quality, two kinds of wall, two sources, and members that fare differently.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: yard}
spec:
  radio: {standard: 802.11b, propagation: TwoRayGround, range: 100}
  links:
    - {between: [gate, shed]}
    - {between: [gate, barn], loss: 0.21}
    - {between: [gate, well], loss: 0.9}
    - {between: [shed, silo], loss: 0.9, oneWay: true}
  obstacles:
    - {points: [[-400, -300], [-400, 500]]}
    - {points: [[700, -100], [700, 300]], lossDB: 6}
  faults: [{terminal: shed, at: 6s, until: 8s}]
---
apiVersion: v1
kind: List
items:
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: gate}, spec: {topology: yard, position: [0, 0]}}
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: shed}, spec: {topology: yard, position: [300, 0]}}
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: barn}, spec: {topology: yard, position: [0, 300]}}
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: well}, spec: {topology: yard, position: [300, 300]}}
  - {apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: silo}, spec: {topology: yard, position: [600, 0]}}
  - apiVersion: hoplab.dev/v1alpha1
    kind: MulticastSession
    metadata: {name: bells}
    spec:
      topology: yard
      group: 239.1.1.1
      protocol: Flooding
      duration: 12s
      members: [{terminals: [silo, barn]}, {terminals: [well], join: 11s}]
      sources: [{terminals: [gate, barn], packetsPerSecond: 10, start: 1s, stop: 10s}]
