# The operator's image.
image:
  repository: localhost/slotwright-operator
  tag: dev
  pullPolicy: IfNotPresent

# The image of nodes whose RedisCluster names none. Changing it rolls those clusters.
nodeImage:
  repository: localhost/slotwright-node
  tag: dev
  pullPolicy: IfNotPresent

imagePullSecrets: []

# The namespaces whose RedisClusters this operator runs. Empty means all, and needs a ClusterRole.
watchNamespaces: []

rbac:
  # Lets the operator get Nodes, to spread primaries by zone and to move a shard's only copy off a draining host.
  # Without it, and with watchNamespaces set, the chart makes nothing cluster-wide but the CRDs.
  readNodes: true

# One acts and the others stand by. Clusters keep serving and failing over while none runs.
replicas: 1

# plain or json
logFormat: plain

monitoring:
  # PodMonitors for the nodes and the operator, and a PrometheusRule. Both need the Prometheus Operator's CRDs.
  podMonitor: false
  alerts: false
  # A ConfigMap with the label grafana_dashboard, by which Grafana's sidecar finds it.
  dashboard: false
  interval: 30s
  # Put on all of them, such as the release label by which a Prometheus selects its objects.
  labels: {}

resources:
  requests:
    cpu: 100m
  limits:
    memory: 256Mi

podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ""
