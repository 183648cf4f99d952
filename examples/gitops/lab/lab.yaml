# babeld routes between a dozen vehicles, which move fast enough to break many routes in a short run.
# docs/guides/platform.md is the guide to this folder.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  area: [600, 300]
  radio: {standard: 802.11b}
  seeds: 3
  releasePods: true
  fleets:
    - name: vehicle
      count: 11
      mobility: &driving
        randomWaypoint: {minSpeed: 15, maxSpeed: 25}
      template: &router
        spec:
          containers:
            - name: babeld
              image: hoplab-tools:dev    # any image with babeld, ping, mgen, awk and a shell
              command: [babeld, -c, /config/babeld.conf, -I, "", -S, /tmp/state]
              securityContext: {capabilities: {add: [NET_ADMIN]}}
              volumeMounts: [{name: config, mountPath: /config}]
          volumes: [{name: config, configMap: {name: babeld-config}}]
    - {name: leader, count: 1, mobility: *driving, template: *router}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata:
  name: babeld
  annotations: {hoplab.dev/revision: babeld-1.12.1}    # what is being tested, for the history
spec:
  topology: field
  duration: 20s
  checks:
    # ping gives up if there is no route at the instant that it starts, so it is tried again.
    - name: ping
      fleet: vehicle
      at: 3s
      command: [sh, -c, 'until /bin/ping -4 -q -c 60 -i 0.2 -W 1 leader-0; do sleep 0.2; done']
      # With no `better`, the baseline leaves this out. So small a figure varies by too large a share of itself.
      metrics: [{name: lossPercent, pattern: '([0-9.]+)% packet loss'}]
    # The vehicles then offer 440 kbit/s in all, and the leader counts what arrives. A load that fills the air would vary too much to gate on.
    - name: load
      fleet: vehicle
      at: 15s
      command: [mgen, event, "ON 1 UDP DST 10.77.0.1/5001 JITTER [5 1000 0.5]", event, 5 OFF 1]    # leader-0 is first by name
    - name: throughput
      fleet: leader
      at: 14s
      command:
        - sh
        - -c
        - mgen event 'LISTEN UDP 5001' event '7 IGNORE UDP 5001' | awk '/RECV/ {packets++} END {print packets * 8 / 5, "kbit/s"}'
      metrics: [{name: kbps, pattern: '([0-9.]+) kbit/s', better: Higher}]
  expect:
    - {metric: checks.ping.lossPercent, max: 20}
    - {metric: checks.throughput.kbps, min: 280}
    - {metric: crashes, max: 0}
  baseline: {configMap: babeld-baseline, tolerance: 0.2}
