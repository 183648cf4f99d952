# Each value and reading that the report leaves open, beside hoplab's choice: hoplab sweep experiments/cellular-assisted/open.sweep.yaml
manifests: [crowd.yaml]
set: {asPublished: true, cellularAssisted.mode: Assisted}
seeds: 10
metrics: [cellularCost, deliveryRatio]
against: chosen
experiments:
  - name: open
    title: One value changed at a time
    axes:
      - name: value
        points:
          - &chosen {label: chosen}
          - {label: no overhearing, set: {cellularAssisted.overhearing: false}}
          - {label: jitter 2ms, set: {cellularAssisted.jitter: 2ms}}
          - {label: jitter 30ms, set: {cellularAssisted.jitter: 30ms}}
          - {label: gatewayJitter 10ms, set: {cellularAssisted.gatewayJitter: 10ms}}
          - {label: gatewayJitter 80ms, set: {cellularAssisted.gatewayJitter: 80ms}}
          - {label: cellDelay 200ms, set: {cellularAssisted.cellDelay: 200ms}}
          - {label: membershipInterval 2s, set: {cellularAssisted.membershipInterval: 2s}}
          - {label: membershipInterval 60s, set: {cellularAssisted.membershipInterval: 60s}}
          - &thrifty {label: lossWeight 1, set: {cellularAssisted.lossWeight: 1}}
          - &generous {label: lossWeight 10, set: {cellularAssisted.lossWeight: 10}}
          - {label: positionError 0, set: {cellularAssisted.positionError: 0}}
          - {label: positionError 50, set: {cellularAssisted.positionError: 50}}
          - {label: positionError 150, set: {cellularAssisted.positionError: 150}}
      - {field: speed, values: [2, 20]}
  - name: load
    title: The price of loss, at 384 kbit/s
    set: {"sources[0].packetsPerSecond": 120}
    axes: [{name: value, points: [*chosen, *thrifty]}]
  - name: fading
    title: The price of loss, under Rayleigh fading
    set: {radio.propagation: LogDistance, radio.fading: {m: 1}}
    axes: [{name: value, points: [*chosen, *generous, {label: lossWeight 100, set: {cellularAssisted.lossWeight: 100}}]}]
  - name: exponent
    title: How fast power grows with distance
    against: Multicast
    set: {cellularAssisted.mode: null}
    axes:
      - {name: mode, field: cellularAssisted.mode, values: [Assisted, Multicast]}
      - {name: powerExponent, field: cellularAssisted.powerExponent, values: [2, 3]}
