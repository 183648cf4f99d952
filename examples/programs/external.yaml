# A multicast router of your own, measured. With protocol External hoplab routes nothing: the program in
# each terminal forwards, and hoplab recognises the packets as they go by.
#
#   go install ./examples/programs/router
#   hoplab run examples/programs/external.yaml --local --report out.html
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: grid}
spec:
  area: [640, 640]
  radio: {standard: 802.11b}
  fleets:
    - name: node
      count: 16
      placement: Grid
      template:
        spec:
          containers:
            - name: router
              image: hoplab-tools:dev
              command: [router, -group, 239.1.1.1, -probability, "0.6"]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: gossip}
spec:
  topology: grid
  group: 239.1.1.1
  protocol: External
  duration: 20s
  members: [{fleet: node}]
  sources: [{terminals: [node-5], packetsPerSecond: 25, payloadBytes: 100, start: 2s, stop: 18s}]
  expect:
    - {metric: deliveryRatio, min: 0.8}
