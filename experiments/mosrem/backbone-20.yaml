# Written by hack/backbones. Do not edit.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: region}
spec:
  area: [1050, 1050]
  radio: {standard: 802.11g}
  fleets:
    - {name: host, count: 60, role: Host, mobility: {randomWaypoint: {minSpeed: 10, maxSpeed: 20}}}
    - {name: gateway, count: 9, role: Gateway, placement: Grid}
    - {name: core, count: 11, role: Router}
    - {name: source, count: 1, role: Host}
  wires:
    - {between: [core-1, core-0], delay: 10ms}
    - {between: [core-2, core-0], delay: 3ms}
    - {between: [core-2, core-1], delay: 9ms}
    - {between: [core-3, core-0], delay: 1ms}
    - {between: [core-4, core-3], delay: 9ms}
    - {between: [core-5, core-0], delay: 6ms}
    - {between: [core-5, core-4], delay: 10ms}
    - {between: [core-6, core-3], delay: 6ms}
    - {between: [core-7, core-1], delay: 6ms}
    - {between: [core-8, core-4], delay: 6ms}
    - {between: [core-8, core-5], delay: 1ms}
    - {between: [core-9, core-1], delay: 10ms}
    - {between: [core-10, core-2], delay: 10ms}
    - {between: [gateway-0, core-10], delay: 3ms}
    - {between: [gateway-1, core-9], delay: 8ms}
    - {between: [gateway-2, core-9], delay: 8ms}
    - {between: [gateway-3, core-10], delay: 8ms}
    - {between: [gateway-4, core-2], delay: 8ms}
    - {between: [gateway-5, core-2], delay: 8ms}
    - {between: [gateway-6, core-6], delay: 5ms}
    - {between: [gateway-7, core-4], delay: 2ms}
    - {between: [gateway-8, core-0], delay: 6ms}
    - {between: [source-0, core-2], delay: 8ms}
