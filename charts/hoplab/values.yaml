# The one image, for the operator, the installer, the mediums and the sidecars.
image:
  repository: hoplab
  # Empty means the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
# For the chart's own pods. An experiment's pods use those of their namespace's service account.
imagePullSecrets: []

crds:
  # They upgrade with the chart, and an uninstall keeps them and so the experiments. Set false if you apply config/crd yourself.
  install: true

operator:
  # One works and the others stand by.
  replicas: 1
  # The only namespaces that may hold labs. The operator then has a Role in each, and the chart makes no ClusterRole.
  # Empty means all of them.
  namespaces: []
  # More flags for the operator, such as --log-level=debug.
  extraArgs: []
  resources:
    requests: {cpu: 100m, memory: 128Mi}
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ""

# The installer, which chains the plugin after the cluster's own on each node. Terminals work only on nodes where it runs.
cni:
  # The node's folder of CNI configs.
  confDir: /etc/cni/net.d
  # The node's folder that holds the pod network's own plugin.
  binDir: /opt/cni/bin
  resources:
    requests: {cpu: 10m, memory: 32Mi}
  podAnnotations: {}
  nodeSelector:
    kubernetes.io/os: linux
  tolerations:
    - operator: Exists
  affinity: {}
  priorityClassName: system-node-critical

sidecar:
  # For a runtime that does not grant NET_RAW by default, such as CRI-O. Labs then need the Pod Security level privileged.
  addNetRaw: false

# Gives each medium a NetworkPolicy that admits only its own terminals, the operator and Prometheus.
networkPolicy:
  enabled: false
  # The NetworkPolicy peers that may read a medium's metrics.
  prometheus:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: monitoring}
      podSelector:
        matchLabels: {app.kubernetes.io/name: prometheus}

# Scrapes the operator and the mediums of every namespace. Needs the Prometheus Operator's CRDs.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

# The alerts of monitoring/rules.yaml, as a PrometheusRule. Needs the Prometheus Operator's CRDs.
prometheusRule:
  enabled: false
  labels: {}

# monitoring/dashboard.json, as a ConfigMap with the label that Grafana's sidecar looks for.
grafanaDashboard:
  enabled: false
  labels: {grafana_dashboard: "1"}
