# The same 125 nodes in 25 fleets. Each group of groups-*.yaml is 10 of them, drawn at random, and one of its members sends.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: hall}
spec:
  area: [2000, 2000]
  radio: {standard: Ideal, range: 320} # The paper's 250 m leaves most random layouts in pieces.
  wires: [{between: [rp-0, gw-0]}, {between: [rp-0, gw-1]}, {between: [rp-0, gw-2]}, {between: [rp-0, gw-3]}]
  fleets:
    - {name: rp, count: 1, role: Router}
    - {name: f0, count: 5}
    - {name: f1, count: 5}
    - {name: f2, count: 5}
    - {name: f3, count: 5}
    - {name: f4, count: 5}
    - {name: f5, count: 5}
    - {name: f6, count: 5}
    - {name: f7, count: 5}
    - {name: f8, count: 5}
    - {name: f9, count: 5}
    - {name: f10, count: 5}
    - {name: f11, count: 5}
    - {name: f12, count: 5}
    - {name: f13, count: 5}
    - {name: f14, count: 5}
    - {name: f15, count: 5}
    - {name: f16, count: 5}
    - {name: f17, count: 5}
    - {name: f18, count: 5}
    - {name: f19, count: 5}
    - {name: f20, count: 5}
    - {name: f21, count: 5}
    - {name: f22, count: 5}
    - {name: f23, count: 5}
    - {name: f24, count: 5}
