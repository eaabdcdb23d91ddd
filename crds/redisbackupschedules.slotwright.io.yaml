# Generated from the operator's api package by `make crds`.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "redisbackupschedules.slotwright.io"
spec:
  group: "slotwright.io"
  names:
    kind: "RedisBackupSchedule"
    plural: "redisbackupschedules"
    shortNames:
    - "rdbs"
    singular: "redisbackupschedule"
  scope: "Namespaced"
  versions:
  - additionalPrinterColumns:
    - jsonPath: ".spec.backup.cluster"
      name: "Cluster"
      priority: 0
      type: "string"
    - jsonPath: ".spec.schedule"
      name: "Schedule"
      priority: 0
      type: "string"
    - jsonPath: ".status.lastCompleted"
      name: "Last completed"
      priority: 0
      type: "string"
    - jsonPath: ".status.nextScheduleTime"
      name: "Next"
      priority: 0
      type: "string"
    - jsonPath: ".status.problem"
      name: "Problem"
      priority: 0
      type: "string"
    - jsonPath: ".metadata.creationTimestamp"
      name: "Age"
      priority: 0
      type: "date"
    name: "v1"
    schema:
      openAPIV3Schema:
        properties:
          spec:
            properties:
              backup:
                description: "The spec of each RedisBackup."
                properties:
                  cluster:
                    description: "The RedisCluster, in the same namespace."
                    pattern: "^[a-z]([-a-z0-9]{0,38}[a-z0-9])?$"
                    type: "string"
                  podTemplate:
                    description: "A partial pod template, merged over that of the Job. Its container is called transfer."
                    x-kubernetes-preserve-unknown-fields: true
                  prefix:
                    description: "A folder in the storage. The files go to PREFIX/NAMESPACE/CLUSTER/BACKUP-ID."
                    maxLength: 256
                    pattern: "^[\\w][\\w.=@+-]*(/[\\w][\\w.=@+-]*)*$"
                    type: "string"
                  retries:
                    default: 3
                    description: "How often to start again after a failure, such as a failover in mid-backup."
                    maximum: 10.0
                    minimum: 0.0
                    type: "integer"
                  storage:
                    description: "Where the files go."
                    properties:
                      s3:
                        description: "S3-compatible storage."
                        properties:
                          bucket:
                            description: "The bucket, which must exist."
                            pattern: "^[a-zA-Z0-9][\\w.-]{1,254}$"
                            type: "string"
                          endpoint:
                            description: "The URL of an S3-compatible server, which is addressed path-style. Unset, it is AWS."
                            pattern: "^https?://[^\\s@]+$"
                            type: "string"
                          region:
                            default: "us-east-1"
                            description: "The region that requests are signed for."
                            pattern: "^[\\w-]+$"
                            type: "string"
                          secretName:
                            description: "A Secret with AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and ca.crt if the server has a private authority. Unset, the AWS SDK looks for the pod's own role."
                            type: "string"
                        required:
                        - "bucket"
                        type: "object"
                      volume:
                        description: "A volume."
                        properties:
                          claimName:
                            description: "A PersistentVolumeClaim in the same namespace."
                            type: "string"
                        required:
                        - "claimName"
                        type: "object"
                    type: "object"
                    x-kubernetes-validations:
                    - message: "storage takes one of s3 and volume"
                      rule: "has(self.s3) != has(self.volume)"
                  timeoutSeconds:
                    default: 21600
                    description: "A backup that is not complete so long after its creation has failed."
                    maximum: 604800.0
                    minimum: 1.0
                    type: "integer"
                  whenDeleted:
                    default: "Retain"
                    description: "What becomes of a completed backup's files when its RedisBackup is deleted."
                    enum:
                    - "Delete"
                    - "Retain"
                    type: "string"
                required:
                - "cluster"
                - "storage"
                type: "object"
              keepLast:
                default: 7
                description: "How many completed backups to keep. Older ones are deleted with their files."
                maximum: 1000.0
                minimum: 1.0
                type: "integer"
              maxAgeDays:
                description: "Also deletes backups older than this, but never the last completed one."
                maximum: 36500.0
                minimum: 1.0
                type: "integer"
              schedule:
                description: "A cron line of five fields, such as 0 3 * * *. Of several missed times only the last is made up for, and no backup starts while the one before it runs."
                maxLength: 128
                type: "string"
              suspend:
                default: false
                description: "While true, no backup is started and none is deleted."
                type: "boolean"
              timeZone:
                default: "UTC"
                description: "The time zone of the schedule, such as Europe/Paris."
                maxLength: 64
                type: "string"
            required:
            - "backup"
            - "schedule"
            type: "object"
          status:
            properties:
              lastCompleted:
                description: "The newest RedisBackup that is Completed."
                type: "string"
              lastScheduleTime:
                description: "The scheduled time of the last backup that was started."
                type: "string"
              nextScheduleTime:
                description: "When the next backup is due."
                type: "string"
              problem:
                description: "What is wrong with the schedule or its last backup, if anything."
                type: "string"
            type: "object"
        type: "object"
        x-kubernetes-validations:
        - message: "metadata.name must have at most 40 lower-case letters, digits or '-', and start with a letter"
          rule: "self.metadata.name.matches('^[a-z]([-a-z0-9]{0,38}[a-z0-9])?$')"
        - message: "spec is required"
          rule: "has(self.spec)"
    served: true
    storage: true
    subresources:
      status: {}
