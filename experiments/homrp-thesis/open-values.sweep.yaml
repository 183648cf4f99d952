# Each value and reading that the thesis or a baseline's draft leaves open, one at a time, beside HOMRP with the chosen ones:
#   hoplab sweep experiments/homrp-thesis/open-values.sweep.yaml
manifests: [network.yaml]
set: {asPublished: true, duration: 150s, "sources[0].stop": 148s}
seeds: 6
metrics: [deliveryRatio, controlPerDelivered, meanDelayMs]
against: value=HOMRP
name: open-values
axes:
  - {name: range, field: radio.range, values: [250, 376]}
  - name: value
    points:
      - {label: HOMRP}
      - {label: no overhearing, set: {homrp.overhearing: false}}
      - {label: shortTimer 50ms, set: {homrp.shortTimer: 50ms, homrp.longTimer: 300ms}}
      - {label: shortTimer 500ms, set: {homrp.shortTimer: 500ms, homrp.longTimer: 1s, homrp.jitter: 400ms}}
      - {label: shortPeriod 1s, set: {homrp.shortPeriod: 1s}}
      - {label: shortPeriod 4s, set: {homrp.shortPeriod: 4s}}
      - {label: periods 10s and 20s, set: {homrp.shortPeriod: 10s, homrp.longPeriod: 20s}}
      - {label: longPeriod 4s, set: {homrp.longPeriod: 4s}}
      - {label: longPeriod 20s, set: {homrp.longPeriod: 20s}}
      - {label: missedRefreshes 0, set: {homrp.missedRefreshes: 0}}
      - {label: missedRefreshes 5, set: {homrp.missedRefreshes: 5}}
      - {label: dataJitter 8ms, set: {homrp.dataJitter: 8ms}}
      - {label: dataJitter 50ms, set: {homrp.dataJitter: 50ms}}
      - {label: DSR cache 5s, set: {homrp.dsr.routeCacheTimeout: 5s}}
      - {label: ODMRP, set: {protocol: ODMRP}}
      - {label: ODMRP refresh 5s, set: {protocol: ODMRP, odmrp.refreshInterval: 5s, odmrp.forwardingTimeout: 15s}}
      - {label: ODMRP refresh 10s, set: {protocol: ODMRP, odmrp.refreshInterval: 10s, odmrp.forwardingTimeout: 30s}}
      - {label: ODMRP queries carry data, set: {protocol: ODMRP, odmrp.piggyback: true}}
      - {label: MAODV, set: {protocol: MAODV}}
      - {label: MAODV replyWait 1s, set: {protocol: MAODV, maodv.replyWait: 1s}}
      - {label: AMRoute, set: {protocol: AMRoute}}
      - {label: AMRoute 3 links, set: {protocol: AMRoute, amroute.linkThreshold: 3}}
      - {label: AMRoute 8 links, set: {protocol: AMRoute, amroute.linkThreshold: 8}}
      - {label: AMRoute tree each 20s, set: {protocol: AMRoute, amroute.treeCreateInterval: 20s, amroute.treeCreateTimeout: 44s}}
