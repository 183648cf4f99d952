# babeld routes between four terminals in a row, and ping and iperf measure the three hops. There is no multicast, so the
# session has only checks, and its expectations bound the numbers that they print.
#
#   sudo apt-get install babeld iperf iputils-ping
#   hoplab run examples/programs/babeld.yaml --local
#   hoplab sweep examples/programs/babeld.yaml --local --vary radio.rateMbps=2,11 --seeds 3
#
# On a cluster any image with those programs and a shell will do. docs/programs.md shows how to make hoplab-tools:dev.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: row}
spec:
  area: [800, 10]
  radio: {standard: 802.11b}
  fleets:
    - name: router
      count: 4
      placement: Grid
      template:
        spec:
          containers:
            - name: babeld
              image: hoplab-tools:dev
              command: [babeld, -w, -h, "1", -I, "", -S, /tmp/state, -C, redistribute local ip 10.77.0.0/16 allow, radio0]
              securityContext: {capabilities: {add: [NET_ADMIN]}}
            - name: sink
              image: hoplab-tools:dev
              command: [iperf, -s]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: babeld}
spec:
  topology: row
  duration: 25s
  checks:
    - name: ping
      terminals: [router-0]
      at: 15s
      command: [ping, "-4", -q, -c, "20", -i, "0.2", router-3]
      metrics:
        - {name: loss, pattern: '([0-9.]+)% packet loss', better: Lower}
        - {name: rttMs, pattern: 'min/avg/max/mdev = [0-9.]+/([0-9.]+)/', better: Lower}
    - name: iperf
      terminals: [router-0]
      at: 20s
      command: [iperf, -c, router-3, -t, "3", -f, k]
      metrics:
        - {name: kbps, pattern: '([0-9.]+) Kbits/sec', better: Higher}
  expect:
    - {metric: checks.ping.loss, max: 10}
    - {metric: checks.iperf.kbps, min: 200}
    - {metric: crashes, max: 0}
