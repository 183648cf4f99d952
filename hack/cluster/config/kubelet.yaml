apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration

# Nothing outside the cluster's network namespace can reach the kubelet.
authentication:
  anonymous: {enabled: true}
  webhook: {enabled: false}
authorization:
  mode: AlwaysAllow

# Take the machine as it is.
cgroupDriver: cgroupfs
failCgroupV1: false
failSwapOn: false
oomScoreAdj: 0
resolvConf: ""

# The disk is the machine's, and an image that is collected cannot be pulled again.
imageGCHighThresholdPercent: 100
evictionHard:
  imagefs.available: 0%
  nodefs.available: 0%

# There is no DNS. With this a look-up fails at once, and pods get no warning.
clusterDNS: [127.0.0.1]
