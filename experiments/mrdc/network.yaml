# The paper states no scenario. This is the usual one of its time: 50 terminals in a square kilometre,
# with 802.11b at 2 Mbit/s and a range of 250 m.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  area: [1000, 1000]
  fleets:
    - name: node
      count: 50
      mobility: {randomWaypoint: {maxSpeed: 10}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: group}
spec:
  topology: field
  group: 239.1.1.1
  protocol: MRDC
  # ODMRP refreshes as often as MRDC. Its queries go without data, so that they count as routing overhead, as MRDC's advertisements do.
  odmrp: {piggyback: false, refreshInterval: 5s, forwardingTimeout: 15s}
  flooding: {jitter: 20ms} # as the other two have
  duration: 122s
  members: [{fleet: node, count: 20}]
  sources: [{fleet: node, count: 2, packetsPerSecond: 4, payloadBytes: 512, start: 1s, stop: 121s}]
