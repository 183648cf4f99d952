# The link from the relay to the member breaks, a second after one of MRDC's advertisements. The spare can still reach both.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: detour}
spec:
  faults: [{between: [relay, member], at: 32s}]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: group}
spec:
  topology: detour
  group: 239.1.1.1
  protocol: MRDC
  duration: 72s
  members: [{terminals: [source, member]}]
  sources: [{terminals: [source], packetsPerSecond: 8, payloadBytes: 512, start: 1s, stop: 71s}]
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: source}, spec: {topology: detour, position: [0, 0]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: relay}, spec: {topology: detour, position: [200, 0]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: member}, spec: {topology: detour, position: [400, 0]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: spare}, spec: {topology: detour, position: [300, 150]}}
