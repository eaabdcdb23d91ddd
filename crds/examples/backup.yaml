# Backs cluster.yaml up every night. The Secret holds AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.
apiVersion: slotwright.io/v1
kind: RedisBackupSchedule
metadata:
  name: nightly
spec:
  schedule: "0 4 * * *"
  timeZone: Europe/Paris
  keepLast: 7
  backup:
    cluster: cache
    storage:
      s3: {bucket: my-backups, region: eu-west-3, secretName: s3}
