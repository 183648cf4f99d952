# One wired source streams voice to mobile hosts. They join once it is sending, so that a join's latency is the protocol's.
# The group is source-specific, so PIM joins (S,G) as MoSReM does.
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: stream}
spec:
  topology: region
  group: 232.1.1.1
  protocol: MoSReM
  duration: 66s
  members: [{fleet: host, count: 10, join: 5s}]
  sources: [{fleet: source, packetsPerSecond: 25, payloadBytes: 160, start: 1s, stop: 65s}]
