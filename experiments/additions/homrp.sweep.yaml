# What each of hoplab's additions to HOMRP gains, by turning it off: hoplab sweep experiments/additions/homrp.sweep.yaml
manifests: [../mrdc/network.yaml]
set: {protocol: HOMRP}
seeds: 8
metrics: [deliveryRatio, controlPerDelivered]
against: turnedOff=none
experiments:
  - name: homrp
    set: {duration: 62s, "sources[0].stop": 61s}
    axes:
      - name: turnedOff
        points:
          - {label: none}
          - {label: mergeTTL, set: {homrp.mergeTTL: 0}}
          - {label: passiveAckTimer, set: {homrp.passiveAckTimer: 0s}}
          - {label: adaptiveSearch, set: {homrp.adaptiveSearch: false}}
          - {label: directNotices, set: {homrp.directNotices: false}}
          - {label: crowdControl, set: {homrp.crowdControl: false}}
          - {label: all, set: {asPublished: true}}
      - name: scene
        points:
          - {label: field}
          - {label: fast, set: {"fleets[0].mobility.randomWaypoint": {minSpeed: 40, maxSpeed: 60}, sources: 1}}
          - {label: churn, set: {speed: 0, sources: 1, "members[0].churn": {stay: 5s, away: 3s}}}
  - name: homrp-room
    seeds: 3
    set: {duration: 22s, "sources[0].stop": 21s, area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}
    axes:
      - &all {name: turnedOff, points: [{label: none}, {label: all, set: {asPublished: true}}]}
  - name: homrp-room-timers
    title: The room as published, once the tree has had 30 s to form
    seeds: 3
    against: timers=chosen
    set: {asPublished: true, duration: 60s, "sources[0].start": 30s, "sources[0].stop": 59s, area: [150, 150], "fleets[0].count": 100, groupSize: 100, speed: 0, sources: 1}
    axes:
      - name: timers
        points:
          - {label: chosen}
          - {label: slow, set: {homrp.shortPeriod: 10s, homrp.shortTimer: 1s, homrp.longTimer: 2s, homrp.jitter: 800ms}}
  - name: homrp-fading
    set: {duration: 42s, "sources[0].stop": 41s, radio.propagation: LogDistance, radio.fading: {m: 1}}
    axes: [*all]
  - name: homrp-late-source
    title: A source that is not a member sends for 3 s
    set: {speed: 0, duration: 15s, "sources[0]": {terminals: [node-49], packetsPerSecond: 20, start: 10s, stop: 13s}}
    axes:
      - {name: turnedOff, points: [{label: none}, {label: sourceHold, set: {homrp.sourceHold: 0s}}]}
  - name: homrp-scattered
    title: Three members in a long strip
    set: {speed: 0, area: [4000, 200], "fleets[0].count": 80, groupSize: 3, sources: 1, duration: 32s, "sources[0].stop": 31s}
    axes:
      - {name: turnedOff, points: [{label: none}, {label: mergeTTL, set: {homrp.mergeTTL: 0}}]}
