# Two villages each have a short-range mesh on the main channel. One mast in each also has a radio on a long-range
# channel, which joins them. SMF knows nothing of channels, and the results give each one's part.
#
#   hoplab run examples/backhaul.yaml --report backhaul.html
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: valley}
spec:
  channels:
    - name: backhaul
      radio: {standard: 802.11g, range: 1200}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: west-farm}
spec: {topology: valley, position: [0, 150]}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: west-school}
spec: {topology: valley, position: [200, 100]}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: west-mast}
spec: {topology: valley, position: [400, 150], channels: [main, backhaul]}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: east-mast}
spec: {topology: valley, position: [1400, 150], channels: [main, backhaul]}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: east-clinic}
spec: {topology: valley, position: [1600, 250]}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: east-shop}
spec: {topology: valley, position: [1600, 50]}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: backhaul}
spec:
  topology: valley
  group: 239.1.1.1
  protocol: SMF
  duration: 40s
  members: [{terminals: [east-clinic, east-shop, west-school]}]
  sources: [{terminals: [west-farm], packetsPerSecond: 10, start: 10s, stop: 39s}]
  expect:
    - {metric: deliveryRatio, min: 0.95}
    - {metric: channels.backhaul.dataTransmissions, min: 270}
