# For GKE Standard. Untried. The cluster's ranges for pods and Services must not overlap 10.77.0.0/16.
cni:
  binDir: /home/kubernetes/bin
  # GKE refuses system-node-critical outside kube-system, unless the namespace has a quota for it.
  priorityClassName: ""
