# One server for any client, with its data on a volume.
apiVersion: slotwright.io/v1
kind: RedisCluster
metadata:
  name: sessions
spec:
  mode: Standalone
  followersPerShard: 0
  persistence:
    mode: AOF
