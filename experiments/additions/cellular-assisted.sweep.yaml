# What each of hoplab's additions to CellularAssisted gains, by turning it off: hoplab sweep experiments/additions/cellular-assisted.sweep.yaml
manifests: [../cellular-assisted/crowd.yaml]
set: {duration: 62s, "sources[0].stop": 61s}
seeds: 5
metrics: [deliveryRatio, controlPerDelivered, cellularCost]
against: turnedOff=none
name: cellular-assisted
axes:
  - name: turnedOff
    points:
      - {label: none}
      - {label: keepAlives, set: {cellularAssisted.keepAlives: false}}
      - {label: boundedHeartBeat, set: {cellularAssisted.boundedHeartBeat: false}}
      - {label: anticipation, set: {cellularAssisted.anticipation: 0s}}
      - {label: crowdedNeighbours, set: {cellularAssisted.crowdedNeighbours: 0}}
      - {label: linkRetries, set: {cellularAssisted.linkRetries: false}}
      - {label: lossReports, set: {cellularAssisted.lossReports: false}}
      - {label: all, set: {asPublished: true}}
  - name: scene
    points:
      - {label: crowd}
      - {label: traffic, set: {speed: 10}}
      - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}}}
      - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
      - {label: throng, set: {"fleets[0].count": 500, groupSize: 100}}
      - {label: silence, set: {"sources[0].stop": 20s}}
      - {label: trickle, set: {speed: 10, "sources[0].packetsPerSecond": 0.2}}
      - {label: torrent, set: {"sources[0].packetsPerSecond": 80}}
