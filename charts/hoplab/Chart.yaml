apiVersion: v2
name: hoplab
description: A lab for multicast over wireless multihop networks
type: application
version: 0.2.0
appVersion: dev
# The CRDs' rules use isIP.
kubeVersion: ">=1.31.0-0"
keywords: [multicast, manet, emulation]
