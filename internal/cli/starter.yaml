# An experiment is a RadioTopology, its Terminals and a MulticastSession.
#   hoplab run experiment.yaml          runs it here, in virtual time
#   kubectl apply -f experiment.yaml    runs it on a cluster that has hoplab installed
# Lengths are in metres and speeds in m/s. A time has a unit (90s), and a point is [x, y].
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata:
  name: campus
spec:
  seed: 1                   # fixes every random choice; try --seed 2
  area: [600, 600]
  radio:
    standard: 802.11b       # or 802.11g, or Ideal for no contention
    propagation: Disk       # or FreeSpace, TwoRayGround, LogDistance
    range: 250
  cell:                     # only the CellularAssisted protocol uses it
    position: [300, 300]
    radius: 1000
  fleets:
    - name: student         # makes the Terminals student-0 to student-29
      count: 30
      mobility:             # or waypoints, or trace for a movement file (ns-2, SUMO, CSV and more)
        randomWaypoint: {minSpeed: 0.5, maxSpeed: 2, pause: 10s}
  # faults:
  #   - {at: 20s, until: 30s, terminal: student-3}
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata:
  name: lecturer
spec:
  topology: campus
  position: [300, 300]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata:
  name: lecture
spec:
  topology: campus
  group: 239.1.1.1          # or an IPv6 group, such as ff05::1234
  protocol: Flooding        # or SMF, ODMRP, MRDC, HOMRP, AMRoute, MAODV, CellularAssisted, MoSReM, PrefixMesh
  flooding: {jitter: 10ms}  # each protocol has a block of parameters
  duration: 60s
  members:                  # pick Terminals by name, by label selector, or by fleet
    - {fleet: student, count: 10}
    - {terminals: [student-20], join: 15s, leave: 45s}
  sources:
    - {terminals: [lecturer], packetsPerSecond: 4, payloadBytes: 512, start: 5s, stop: 58s}
  expect:                   # if one is missed, hoplab run exits with 1
    - {metric: deliveryRatio, min: 0.9}
    - {metric: p95DelayMs, max: 200}
    - {metric: duplicates, max: 0}
