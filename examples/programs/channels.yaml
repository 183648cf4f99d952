# TCP crosses the same four hops three times: on one channel, and with the hops taking two and then three channels in turn.
# A relay with two radios can receive while it sends. With two channels the first and third hops still share the air,
# because hop-1 hears hop-2. With three, no two hops on one channel hear each other.
#
#   sudo apt-get install iperf iproute2
#   hoplab run examples/programs/channels.yaml --local
#
#   hop-0 ---radio0--- hop-1 ---radio1--- hop-2 ---radio2--- hop-3 ---radio0--- hop-4
#
# On a cluster any image with those programs and a shell will do. docs/programs.md shows how to make hoplab-tools:dev.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: chain}
spec:
  area: [1000, 10]
  radio: {standard: 802.11g}
  channels:
    - name: second
    - name: third
  fleets:
    - name: hop
      count: 5
      placement: Grid
      channels: [main, second, third]
      template:
        spec:
          containers:
            - name: relay
              image: hoplab-tools:dev
              securityContext: {capabilities: {add: [NET_ADMIN]}}
              # Terminal number N takes the address 192.0.2.KN for the way that uses K channels.
              command:
                - sh
                - -ec
                - |
                  n=$((${HOSTNAME#hop-} + 1))
                  for k in 1 2 3; do
                    ip address replace 192.0.2.$k$n/32 dev lo
                    route() { ip route replace 192.0.2.$k$1 via 10.77.0.$2 dev radio$(($3 % k)) onlink src 192.0.2.$k$n; }
                    [ $n = 5 ] || route 5 $((n + 1)) $((n - 1))
                    [ $n = 1 ] || route 1 $((n - 1)) $((n - 2))
                  done
                  exec iperf -s
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: channels}
spec:
  topology: chain
  duration: 25s
  checks:
    - name: tcp
      terminals: [hop-0]
      at: 1s
      timeout: 2m
      # With -R the far end sends, so each figure is what arrived.
      command:
        - sh
        - -ec
        - |
          until iperf -c 192.0.2.35 -n 1K | grep -q bits/sec; do sleep 1; done
          kbps() { iperf -c 192.0.2.${1}5 -R -t 5 -f k | awk '/Kbits/ {print int($(NF - 1))}'; sleep 2; }
          one=$(kbps 1)
          two=$(kbps 2)
          three=$(kbps 3)
          echo "one channel: $one kbit/s"
          echo "two channels: $((100 * two / one))%, $two kbit/s"
          echo "three channels: $((100 * three / one))%, $three kbit/s"
      metrics:
        - {name: oneKbps, pattern: 'one channel: (\d+)', better: Higher}
        - {name: twoPercent, pattern: 'two channels: (\d+)%'}
        - {name: threePercent, pattern: 'three channels: (\d+)%'}
  expect:
    - {metric: checks.tcp.oneKbps, min: 500}
    - {metric: checks.tcp.twoPercent, min: 130}
    - {metric: checks.tcp.threePercent, min: 180}
    - {metric: channels.third.airtimeSeconds, min: 1}
    - {metric: crashes, max: 0}
