# A swarm that mends its own chain. Three drones relay between a base and a rover, and the middle one fails.
# Each drone reads its neighbours' signals from $HOPLAB_SELF, and flies towards the side that it hears worse.
#
#   apt install busybox iputils-ping
#   hoplab run examples/programs/swarm.yaml --local --report out.html --movement flown.tcl
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: valley}
spec:
  radio: {standard: 802.11g, propagation: TwoRayGround, range: 250}
  unicastRouting: ShortestPath
  faults: [{terminal: drone-1, at: 2s}]
---
apiVersion: v1
kind: List
items:
  - apiVersion: hoplab.dev/v1alpha1
    kind: Terminal
    metadata: {name: base}
    spec:
      topology: valley
      position: [0, 0]
      template: {spec: {containers: [{name: shell, image: hoplab-tools:dev, command: [sleep, "86400"]}]}}
  - apiVersion: hoplab.dev/v1alpha1
    kind: Terminal
    metadata: {name: drone-0}
    spec:
      topology: valley
      position: [165, 0]
      gps: true
      template: &pilot
        spec:
          containers:
            - name: pilot
              image: hoplab-tools:dev
              command:
                - sh
                - -c
                - |
                  # The names sort from west to east. With RS="{", the terminal is record 2 and each neighbour follows.
                  plan='
                    function after(key) { return substr($0, index($0, key) + length(key)) }
                    BEGIN { RS = "{"; west = east = -200 }
                    { name = after("name\":\""); sub(/".*/, "", name) }
                    NR == 2 { self = name; x = after("position\":[") + 0 }
                    NR > 2 { signal = after("signalDBm\":") + 0 }
                    NR > 2 && name < self && signal > west { west = signal }
                    NR > 2 && name > self && signal > east { east = signal }
                    END {
                      if (west - east > 1) print "move", self, (x + 5) ",0"
                      if (east - west > 1) print "move", self, (x - 5) ",0"
                    }'
                  while sleep 0.25; do
                    order=$(busybox wget -q -O - "$HOPLAB_SELF" | busybox awk "$plan")
                    [ -z "$order" ] || busybox wget -q -O - --post-data "$order" "$HOPLAB_SELF"
                  done
  - apiVersion: hoplab.dev/v1alpha1
    kind: Terminal
    metadata: {name: drone-1}
    spec: {topology: valley, position: [330, 0], gps: true, template: *pilot}
  - apiVersion: hoplab.dev/v1alpha1
    kind: Terminal
    metadata: {name: drone-2}
    spec: {topology: valley, position: [495, 0], gps: true, template: *pilot}
  - apiVersion: hoplab.dev/v1alpha1
    kind: Terminal
    metadata: {name: rover}
    spec: {topology: valley, position: [660, 0]}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: mend}
spec:
  topology: valley
  duration: 8s
  checks:
    - name: mended
      terminals: [base]
      at: 2500ms
      timeout: 30s
      command: [sh, -c, "until ping -4 -c 1 -W 1 rover; do sleep 0.2; done"]
