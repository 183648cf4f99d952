# Cyclone DDS across three hops. Its discovery is multicast, which the session routes. Its matching and its
# data are unicast, which unicastRouting carries. The check subscribes, and fails unless it gets 100 samples.
#
#   sudo apt-get install cyclonedds-tools
#   hoplab run examples/programs/ddsperf.yaml --local
#
# On a cluster any image with ddsperf will do. docs/programs.md shows how to make hoplab-tools:dev.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: line}
spec:
  radio: {standard: 802.11b}
  unicastRouting: ShortestPath
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: publisher}
spec:
  topology: line
  position: [0, 0]
  template:
    spec:
      containers:
        - name: dds
          image: hoplab-tools:dev
          command: [ddsperf, pub, 20Hz, size, "256"]
          env:
            - name: CYCLONEDDS_URI
              value: <General><Interfaces><NetworkInterface name="radio0"/></Interfaces></General><Discovery><SPDPInterval>1s</SPDPInterval></Discovery>
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: relay-a}
spec: {topology: line, position: [200, 0]}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: relay-b}
spec: {topology: line, position: [400, 0]}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: subscriber}
spec:
  topology: line
  position: [600, 0]
  template:
    spec:
      containers:
        - name: dds
          image: hoplab-tools:dev
          command: [sleep, "86400"]
          env:
            - name: CYCLONEDDS_URI
              value: <General><Interfaces><NetworkInterface name="radio0"/></Interfaces></General><Discovery><SPDPInterval>1s</SPDPInterval></Discovery>
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: discovery}
spec:
  topology: line
  group: 239.255.0.1 # where DDS announces its participants
  protocol: Flooding
  duration: 12s
  checks:
    - name: samples
      terminals: [subscriber]
      at: 1s
      command: [ddsperf, -D, "10", -Qminmatch:1, -Qsamples:100, sub]
  expect:
    - {metric: delivered, min: 2}
