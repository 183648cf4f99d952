# For k3s 1.31.2 or later, and k3d. Untried: the folders are from k3s's documentation.
cni:
  confDir: /var/lib/rancher/k3s/agent/etc/cni/net.d
  binDir: /var/lib/rancher/k3s/data/cni
