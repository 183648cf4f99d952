# What each of hoplab's additions to MRDC gains, by turning it off: hoplab sweep experiments/additions/mrdc.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: MRDC, duration: 62s, "sources[0].stop": 61s}
seeds: 10
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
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
experiments:
  - name: mrdc
    axes:
      - name: scene
        points:
          - {label: field}
          - {label: room, set: {area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}}
          - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
          - {label: fading, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
  - name: mrdc-sparse
    title: 20 still terminals in a strip, with mild fading
    seeds: 40
    set: {area: [1500, 300], "fleets[0].count": 20, groupSize: 10, speed: 0, radio.propagation: LogDistance, radio.fading: {m: 4}}
    axes:
      - name: scene
        points:
          - {label: strip}
          - {label: strip with unequal radios, set: {radio.hardwareSpreadDB: 6}}
  - name: mrdc-start
    title: A stream's first second, in the field
    seeds: 20
    set: {duration: 3s, "sources[0].stop": 2s}
