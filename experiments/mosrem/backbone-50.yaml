# Written by hack/backbones. Do not edit.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: region}
spec:
  area: [1750, 1750]
  radio: {standard: 802.11g}
  fleets:
    - {name: host, count: 60, role: Host, mobility: {randomWaypoint: {minSpeed: 10, maxSpeed: 20}}}
    - {name: gateway, count: 25, role: Gateway, placement: Grid}
    - {name: core, count: 25, role: Router}
    - {name: source, count: 1, role: Host}
  wires:
    - {between: [core-1, core-0], delay: 9ms}
    - {between: [core-2, core-1], delay: 10ms}
    - {between: [core-2, core-0], delay: 1ms}
    - {between: [core-3, core-2], delay: 3ms}
    - {between: [core-4, core-2], delay: 7ms}
    - {between: [core-5, core-3], delay: 1ms}
    - {between: [core-5, core-4], delay: 7ms}
    - {between: [core-6, core-4], delay: 4ms}
    - {between: [core-7, core-6], delay: 2ms}
    - {between: [core-8, core-2], delay: 5ms}
    - {between: [core-8, core-4], delay: 7ms}
    - {between: [core-9, core-1], delay: 4ms}
    - {between: [core-10, core-1], delay: 5ms}
    - {between: [core-11, core-8], delay: 6ms}
    - {between: [core-11, core-2], delay: 5ms}
    - {between: [core-12, core-0], delay: 10ms}
    - {between: [core-13, core-8], delay: 2ms}
    - {between: [core-14, core-13], delay: 5ms}
    - {between: [core-14, core-8], delay: 5ms}
    - {between: [core-15, core-10], delay: 5ms}
    - {between: [core-16, core-10], delay: 1ms}
    - {between: [core-17, core-0], delay: 4ms}
    - {between: [core-17, core-14], delay: 2ms}
    - {between: [core-18, core-14], delay: 1ms}
    - {between: [core-19, core-7], delay: 8ms}
    - {between: [core-20, core-1], delay: 10ms}
    - {between: [core-20, core-11], delay: 2ms}
    - {between: [core-21, core-10], delay: 1ms}
    - {between: [core-22, core-11], delay: 3ms}
    - {between: [core-23, core-16], delay: 2ms}
    - {between: [core-23, core-21], delay: 5ms}
    - {between: [core-24, core-15], delay: 1ms}
    - {between: [gateway-0, core-1], delay: 3ms}
    - {between: [gateway-1, core-9], delay: 7ms}
    - {between: [gateway-2, core-9], delay: 10ms}
    - {between: [gateway-3, core-15], delay: 5ms}
    - {between: [gateway-4, core-24], delay: 5ms}
    - {between: [gateway-5, core-5], delay: 1ms}
    - {between: [gateway-6, core-20], delay: 9ms}
    - {between: [gateway-7, core-1], delay: 9ms}
    - {between: [gateway-8, core-10], delay: 7ms}
    - {between: [gateway-9, core-10], delay: 4ms}
    - {between: [gateway-10, core-5], delay: 3ms}
    - {between: [gateway-11, core-22], delay: 6ms}
    - {between: [gateway-12, core-11], delay: 9ms}
    - {between: [gateway-13, core-10], delay: 8ms}
    - {between: [gateway-14, core-10], delay: 4ms}
    - {between: [gateway-15, core-4], delay: 9ms}
    - {between: [gateway-16, core-8], delay: 2ms}
    - {between: [gateway-17, core-14], delay: 9ms}
    - {between: [gateway-18, core-17], delay: 2ms}
    - {between: [gateway-19, core-17], delay: 3ms}
    - {between: [gateway-20, core-19], delay: 2ms}
    - {between: [gateway-21, core-7], delay: 9ms}
    - {between: [gateway-22, core-18], delay: 5ms}
    - {between: [gateway-23, core-0], delay: 6ms}
    - {between: [gateway-24, core-12], delay: 7ms}
    - {between: [source-0, core-10], delay: 9ms}
