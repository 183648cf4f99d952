# Each value that the paper leaves open, set alike in all three approaches: hoplab sweep experiments/mosrem/open-values.sweep.yaml
manifests: [session.yaml, backbone-50.yaml]
set: {asPublished: true}
seeds: 6
metrics: [routersWithState, joinLatencyMs, handoffLoss, pathStretch, controlBytesPerDataByte, wiredTransmissions]
experiments:
  - name: shared
    against: protocol=MoSReM
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: Lazy, set: {mosrem.detection: Lazy, pim.detection: Lazy, homeAgent.detection: Lazy}}
          - label: advertisements 100ms
            set: {mosrem.advertisementInterval: 100ms, pim.advertisementInterval: 100ms, homeAgent.advertisementInterval: 100ms}
          - {label: robustness 1, set: {mosrem.robustness: 1, pim.robustness: 1, homeAgent.robustness: 1}}
          - {label: queries 1s, set: {mosrem.queryInterval: 1s, pim.queryInterval: 1s, homeAgent.queryInterval: 1s}}
          - {label: all refresh each 2s, set: {pim.joinPruneInterval: 2s, homeAgent.joinPruneInterval: 2s}}
          - label: all refresh each 2s, and no prediction
            set: {pim.joinPruneInterval: 2s, homeAgent.joinPruneInterval: 2s, mosrem.prediction: false}
          - {label: all refresh each 60s, set: {mosrem.refreshInterval: 60s}}
          - {label: members come and go, set: {"members[0].churn": {stay: 10s, away: 5s}}}
          - {label: a radio with a signal, set: {radio.propagation: LogDistance}}
      - {field: protocol, values: [MoSReM, PIM, HomeAgent]}
  - name: mosrem
    against: value=chosen
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: tunnelLifetime 250ms, set: {mosrem.tunnelLifetime: 250ms}}
          - {label: tunnelLifetime 4s, set: {mosrem.tunnelLifetime: 4s}}
          - {label: bufferPackets 8, set: {mosrem.bufferPackets: 8}}
          - {label: jitter 5ms, set: {mosrem.jitter: 5ms}}
  - name: room
    title: 60 still members, each of which hears nine gateways
    manifests: [session.yaml, backbone-20.yaml]
    set: {area: [150, 150], groupSize: 60, speed: 0}
    seeds: 3
    metrics: [wiredTransmissions, deliveryRatio]
    axes: [{field: mosrem.prediction, values: [true, false]}]
