# Each value that the paper or a baseline's draft leaves open, one at a time: hoplab sweep experiments/mrdc/open-values.sweep.yaml
manifests: [network.yaml]
set: {asPublished: true, duration: 72s, "sources[0].stop": 71s, measureFrom: 11s}
seeds: 12
metrics: [deliveryRatio, controlPerDelivered, totalPerDelivered]
against: value=chosen
experiments:
  - name: mrdc
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: missedPackets 3, set: {mrdc.missedPackets: 3}}
          - {label: missedPackets 6, set: {mrdc.missedPackets: 6}}
          - {label: missedPackets 20, set: {mrdc.missedPackets: 20}}
          - {label: refreshInterval 3s, set: {mrdc.refreshInterval: 3s}}
          - {label: refreshInterval 10s, set: {mrdc.refreshInterval: 10s, mrdc.coreTimeout: 24s}}
          - {label: repairHops 1, set: {mrdc.repairHops: 1}}
          - {label: repairHops 3, set: {mrdc.repairHops: 3}}
          - {label: pruneDelay 2s, set: {mrdc.pruneDelay: 2s}}
          - {label: jitter 10ms, set: {mrdc.jitter: 10ms}}
          - {label: jitter 50ms, set: {mrdc.jitter: 50ms}}
          - {label: linkDetection LinkLayer, set: {mrdc.linkDetection: LinkLayer}}
      - {field: speed, values: [0, 20]}
  - name: mrdc-small-group
    title: 5 members at up to 20 m/s, where a tree has few spare paths
    set: {groupSize: 5, speed: 20}
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: missedPackets 3, set: {mrdc.missedPackets: 3}}
          - {label: missedPackets 6, set: {mrdc.missedPackets: 6}}
          - {label: refreshInterval 3s, set: {mrdc.refreshInterval: 3s}}
          - {label: repairHops 1, set: {mrdc.repairHops: 1}}
  - name: odmrp
    set: {protocol: ODMRP}
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: refreshInterval 3s, set: {odmrp.refreshInterval: 3s, odmrp.forwardingTimeout: 9s}}
          - {label: refreshInterval 10s, set: {odmrp.refreshInterval: 10s, odmrp.forwardingTimeout: 30s}}
          - {label: forwardingTimeout 10s, set: {odmrp.forwardingTimeout: 10s}} # below the draft's 3 to 5 intervals
          - {label: forwardingTimeout 25s, set: {odmrp.forwardingTimeout: 25s}}
          - {label: replyRetries 1, set: {odmrp.replyRetries: 1}}
          - {label: replyRetries 7, set: {odmrp.replyRetries: 7}}
          - {label: replyDelay 100ms, set: {odmrp.replyDelay: 100ms}}
          - {label: jitter 10ms, set: {odmrp.jitter: 10ms}}
          - {label: piggyback, set: {odmrp.piggyback: true}}
  - name: maodv
    set: {protocol: MAODV, maodv.replyWait: 100ms}
    seeds: 24
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: replyWait 50ms, set: {maodv.replyWait: 50ms}}
          - {label: replyWait 250ms, set: {maodv.replyWait: 250ms}}
          - {label: replyWait 1s, set: {maodv.replyWait: 1s}}
          - {label: jitter 10ms, set: {maodv.jitter: 10ms}}
          - {label: jitter 50ms, set: {maodv.jitter: 50ms}}
          - {label: unicast, set: {maodv.broadcast: false}}
  - name: flooding
    set: {protocol: Flooding}
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: jitter 10ms, set: {flooding.jitter: 10ms}}
          - {label: jitter 50ms, set: {flooding.jitter: 50ms}}
  - name: break
    title: What one broken link costs, in the five seconds after it
    manifests: [detour.yaml]
    set: {measureFrom: 32s, duration: 38s, "sources[0].stop": 37s}
    metrics: [expected, delivered]
    axes:
      - name: value
        points:
          - {label: chosen}
          - {label: missedPackets 3, set: {mrdc.missedPackets: 3}}
          - {label: linkDetection LinkLayer, set: {mrdc.linkDetection: LinkLayer}}
          - {label: MAODV, set: {protocol: MAODV, maodv.replyWait: 100ms}}
      - {field: "sources[0].packetsPerSecond", values: [2, 8]}
