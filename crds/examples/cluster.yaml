apiVersion: slotwright.io/v1
kind: RedisCluster
metadata:
  name: cache
spec:
  replicas: 3
  followersPerShard: 1
