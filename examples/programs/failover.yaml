# Two routers are joined by a cable and by radio, and babeld prefers the cable. The cable is cut, and babeld moves to
# the radio. Later one router loses its power, and both find each other again once it has started afresh.
#
#   sudo apt-get install babeld iproute2 iputils-ping
#   hoplab run examples/programs/failover.yaml --local
#
# On a cluster any image with those programs and a shell will do. docs/programs.md shows how to make hoplab-tools:dev.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: pair}
spec:
  area: [200, 10]
  radio: {standard: 802.11g}
  wires:
    - {between: [router-0, router-1], interface: eth1}
  faults:
    - {at: 15s, until: 27s, between: [router-0, router-1], only: Wire}
    - {at: 25s, until: 29s, terminal: router-1, powerOff: true}
  fleets:
    - name: router
      count: 2
      placement: Grid
      template:
        spec:
          containers:
            - name: babeld
              image: hoplab-tools:dev
              securityContext: {capabilities: {add: [NET_ADMIN]}}
              # Each router announces an address of its own, which only babeld's routes can reach.
              command:
                - sh
                - -ec
                - |
                  ip address replace 192.0.2.$((${HOSTNAME#router-} + 1))/32 dev lo
                  exec babeld -r -M 0 -h 0.5 -H 0.5 -I '' -S /tmp/state -C 'interface eth1 type wired' -C 'interface radio0 type wireless' \
                    -C 'redistribute local ip 192.0.2.0/24 allow' -C 'redistribute local deny'
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: failover}
spec:
  topology: pair
  duration: 40s
  # Each check waits until the other router answers by the interface that it names.
  checks:
    - name: by-cable
      terminals: [router-0]
      at: 0s
      timeout: 15s
      command: [sh, -c, &answers 'until ip route get 192.0.2.2 | grep "dev $0" && ping -c 1 -W 1 -I 192.0.2.1 192.0.2.2; do sleep 0.2; done', eth1]
    - name: by-radio
      terminals: [router-0]
      at: 15s
      timeout: 10s
      command: [sh, -c, *answers, radio0]
    - name: after-power-cycle
      terminals: [router-0]
      at: 29s
      timeout: 40s
      command: [sh, -c, *answers, eth1]
  expect:
    - {metric: crashes, max: 0}
