# MoSReM beside the two approaches that Al-Begain and Cao argue against: hoplab sweep experiments/mosrem
manifests: [session.yaml]
seeds: 5
metrics: [routersWithState, joinLatencyMs, handoffLoss, pathStretch, controlBytesPerDataByte, wiredTransmissions, deliveryRatio]
axes:
  - name: approach
    points:
      - {label: MoSReM}
      - {label: MoSReM as published, set: {asPublished: true}}
      - {label: PIM, set: {protocol: PIM}}
      - {label: PIM as published, set: {protocol: PIM, asPublished: true}}
      - {label: HomeAgent, set: {protocol: HomeAgent}}
      - {label: HomeAgent as published, set: {protocol: HomeAgent, asPublished: true}}
experiments:
  - name: routers
    title: Backbone size, with 10 members
    axes:
      - name: routers
        points:
          - {label: 20, manifests: [backbone-20.yaml]}
          - {label: 50, manifests: [backbone-50.yaml]}
          - {label: 100, manifests: [backbone-100.yaml]}
          - {label: 200, manifests: [backbone-200.yaml]}
  - name: group-size
    title: Group size, with 100 routers
    manifests: [session.yaml, backbone-100.yaml]
    axes: [{field: groupSize, values: [2, 10, 60]}]
  - name: timers
    title: The timers, which the paper leaves out, with 100 routers and 10 members
    manifests: [session.yaml, backbone-100.yaml]
    axes:
      - name: timers
        points:
          - {label: defaults}
          - {label: all refresh each 2 s, set: {pim.joinPruneInterval: 2s, homeAgent.joinPruneInterval: 2s}}
          - {label: all refresh each 60 s, set: {mosrem.refreshInterval: 60s}}
          - {label: lazy detection, set: {mosrem.detection: Lazy, pim.detection: Lazy, homeAgent.detection: Lazy}}
