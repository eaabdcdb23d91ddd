# Needs the Secrets orders-tls (as cert-manager writes it) and orders-app (with the key password).
apiVersion: slotwright.io/v1
kind: RedisCluster
metadata:
  name: orders
spec:
  replicas: 3
  followersPerShard: 2
  resources:
    requests: {cpu: "1"}
    limits: {memory: 4Gi}
  persistence:
    mode: Both
    size: 16Gi
  recovery: Wait
  config:
    maxmemory-policy: volatile-lru
    min-replicas-to-write: 1
  users:
    - name: app
      secretName: orders-app
      rules: ~orders:* +@all -@dangerous +cluster|slots +cluster|shards +cluster|nodes
  tls:
    secretName: orders-tls
  announceHostnames: true
  networkPolicy:
    clients:
      - podSelector:
          matchLabels: {app: orders}
  podTemplate:
    metadata:
      labels: {team: checkout}
    spec:
      tolerations:
        - {key: dedicated, value: cache, effect: NoSchedule}
