# Your own programs: iperf streams to a group across three hops. The session declares no
# member and no source. The receiver's socket joins the group, and the sender's packets are counted.
#
#   hoplab run examples/iperf.yaml --local
#
# On a cluster any image with iperf 2 will do. This one is made from the iperf on your machine by
#   go run ./hack/image -host -tag hoplab-tools:dev -o dist/hoplab-tools-image.tar iperf
# Load it as you did hoplab's, apply this file, and watch `kubectl logs -f receiver`.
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
        - name: iperf
          image: hoplab-tools:dev
          command: [iperf, --client, 239.1.1.1, --udp, --bandwidth, 64k, --len, "512", --time, "86400"]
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
        - name: iperf
          image: hoplab-tools:dev
          command: [iperf, --server, --udp, --bind, 239.1.1.1, --interval, "2"]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: iperf}
spec:
  topology: line
  group: 239.1.1.1
  protocol: Flooding
  duration: 10s
  expect:
    - {metric: packetsSent, min: 100}
    - {metric: deliveryRatio, min: 0.9}
    - {metric: duplicates, max: 0}
