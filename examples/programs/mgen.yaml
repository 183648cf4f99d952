# NRL's mgen streams to a group across three hops, which ODMRP routes. The check reads the receiver's own log.
#
#   sudo apt-get install mgen
#   hoplab run examples/programs/mgen.yaml --local
#
# On a cluster any image with mgen and a shell will do. docs/programs.md shows how to make hoplab-tools:dev.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: line}
spec:
  radio: {standard: 802.11b}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: sender}
spec:
  topology: line
  position: [0, 0]
  template:
    spec:
      containers:
        - name: mgen
          image: hoplab-tools:dev
          command: [mgen, event, "ON 1 UDP DST 239.1.1.1/5001 PERIODIC [20 512]"]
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
metadata: {name: receiver}
spec:
  topology: line
  position: [600, 0]
  template:
    spec:
      containers:
        - name: mgen
          image: hoplab-tools:dev
          command: [mgen, flush, output, /tmp/received.log, event, LISTEN UDP 5001, event, JOIN 239.1.1.1]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: mgen}
spec:
  topology: line
  group: 239.1.1.1
  protocol: ODMRP
  duration: 10s
  checks:
    - name: received
      terminals: [receiver]
      at: 10s
      command: [sh, -c, 'n=$(grep -c RECV /tmp/received.log); echo "$n messages"; test "$n" -ge 160']
  expect:
    - {metric: deliveryRatio, min: 0.9}
