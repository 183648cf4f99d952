# Table 8 of Chen's thesis. It gives no range and no sending rate: these are 250 m, and 10 packets a second in all.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  area: [1000, 1000]
  radio: {standard: 802.11b, rateMbps: 2}
  fleets:
    - name: host
      count: 50
      mobility: {randomWaypoint: {maxSpeed: 20, pause: 10s}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: group}
spec:
  topology: field
  group: 239.1.1.1
  protocol: HOMRP
  homrp: {ttlMax: 5}
  # Refresh queries go without data, so that they count as control overhead, as the others' floods do.
  odmrp: {piggyback: false}
  # Each at its best in open-values.sweep.yaml.
  amroute: {linkThreshold: 4}
  maodv: {replyWait: 100ms}
  duration: 600s
  members: [{fleet: host, count: 20}]
  sources: [{fleet: host, count: 5, packetsPerSecond: 2, payloadBytes: 512, start: 10s, stop: 595s}]
