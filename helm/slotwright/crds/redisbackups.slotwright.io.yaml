# Generated from the operator's api package by `make crds`.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "redisbackups.slotwright.io"
spec:
  group: "slotwright.io"
  names:
    kind: "RedisBackup"
    plural: "redisbackups"
    shortNames:
    - "rdb"
    singular: "redisbackup"
  scope: "Namespaced"
  versions:
  - additionalPrinterColumns:
    - jsonPath: ".spec.cluster"
      name: "Cluster"
      priority: 0
      type: "string"
    - jsonPath: ".status.message"
      name: "Message"
      priority: 0
      type: "string"
    - jsonPath: ".status.phase"
      name: "Phase"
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
          status:
            properties:
              bytes:
                description: "The size of all files."
                type: "integer"
              cleanedUp:
                description: "Of a failed backup: whether its files and unfinished uploads have been removed."
                type: "boolean"
              endTime:
                description: "When it was completed or failed."
                type: "string"
              message:
                description: "What it waits for, what it stored, or why it failed."
                type: "string"
              path:
                description: "The folder in the storage that holds manifest.json and the RDB files."
                type: "string"
              phase:
                description: "Completed means that every file and the manifest are stored. It and Failed are final."
                enum:
                - "Completed"
                - "Failed"
                - "Pending"
                - "Running"
                type: "string"
            type: "object"
        type: "object"
        x-kubernetes-validations:
        - message: "spec is required"
          rule: "has(self.spec)"
        - message: "spec.cluster and spec.storage are fixed at creation"
          rule: "self.spec.cluster == oldSelf.spec.cluster && self.spec.storage == oldSelf.spec.storage"
    served: true
    storage: true
    subresources:
      status: {}
