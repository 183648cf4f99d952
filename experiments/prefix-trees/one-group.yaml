# 125 mesh nodes at random, and one group whose first member sends. One packet builds its tree, and a second shows its shape.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: hall}
spec:
  area: [2000, 2000]
  radio: {standard: Ideal, range: 320} # The paper's 250 m leaves most random layouts in pieces.
  wires: [{between: [rp-0, gw-0]}, {between: [rp-0, gw-1]}, {between: [rp-0, gw-2]}, {between: [rp-0, gw-3]}]
  fleets:
    - {name: rp, count: 1, role: Router}
    - {name: node, count: 125}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: group}
spec:
  topology: hall
  group: ff05::1
  protocol: PrefixMesh
  duration: 5s
  measureFrom: 3s
  members: [{fleet: node, count: 50}]
  sources: [{fleet: node, count: 1, packetsPerSecond: 0.8, start: 2500ms, stop: 4s}]
