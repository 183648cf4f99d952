# A radio like a measured one: 802.11b between rooftops. Its parameters were fitted at 1 Mbit/s to the links of
# Aguayo, Bicket, Biswas, Judd and Morris, "Link-level Measurements from an 802.11b Mesh Network".
# Most links lose some of their frames, many are better one way than the other, and a faster rate has fewer. Try:
#   hoplab sweep examples/outdoor-radio.yaml --vary radio.rateMbps=1,2,5.5,11 --metric deliveryRatio,airtimeSeconds
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: rooftops}
spec:
  area: [1800, 1800]
  radio:
    standard: 802.11b
    rateMbps: 1
    txPowerDBm: 9
    propagation: LogDistance
    pathLossExponent: 2.5
    shadowing: {sigmaDB: 12}
    fading: {m: 1}
    hardwareSpreadDB: 4
  fleets:
    - {name: roof, count: 33}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: bulletin}
spec:
  topology: rooftops
  group: 239.1.1.1
  protocol: Flooding
  flooding: {jitter: 100ms}
  duration: 62s
  members: [{fleet: roof}]
  sources: [{terminals: [roof-0], packetsPerSecond: 1, stop: 60s}]
  expect:
    - {metric: deliveryRatio, min: 0.8}
