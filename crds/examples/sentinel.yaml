# A primary and two followers, watched by three sentinels under the name "jobs".
apiVersion: slotwright.io/v1
kind: RedisCluster
metadata:
  name: jobs
spec:
  mode: Sentinel
  followersPerShard: 2
