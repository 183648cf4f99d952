# What each of hoplab's additions to MRDC gains, by turning it off: hoplab sweep experiments/additions/mrdc.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: MRDC, duration: 62s, "sources[0].stop": 61s}
seeds: 5
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
name: mrdc
axes:
  - name: turnedOff
    points:
      - {label: none}
      - {label: probes, set: {mrdc.probes: false}}
      - {label: solicitation, set: {mrdc.solicitation: false}}
      - {label: requestRetries, set: {mrdc.requestRetries: 0}}
      - {label: overhearing, set: {mrdc.overhearing: false}}
      - {label: crowdControl, set: {mrdc.crowdControl: false}}
      - {label: setupDelay, set: {mrdc.setupDelay: 0s}}
      - {label: all, set: {asPublished: true}}
  - name: scene
    points:
      - {label: field}
      - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
      - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
      - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
