# A kind cluster for hoplab. `make kind` uses it, and the test cluster reads its two settings from here.
kind: Cluster
apiVersion: kind.x-k8s.io/v1alpha4
kubeadmConfigPatches:
  # Each terminal is a pod, and by default a node takes 110.
  - |
    kind: KubeletConfiguration
    maxPods: 250
containerdConfigPatches:
  # By default containerd polls every container each second, which for 100 pods takes most of a core.
  - |
    [plugins."io.containerd.cri.v1.runtime"]
    stats_collect_period = "1h"
