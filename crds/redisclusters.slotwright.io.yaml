# Generated from the operator's api package by `make crds`.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "redisclusters.slotwright.io"
spec:
  group: "slotwright.io"
  names:
    kind: "RedisCluster"
    plural: "redisclusters"
    shortNames:
    - "rdc"
    singular: "rediscluster"
  scope: "Namespaced"
  versions:
  - additionalPrinterColumns:
    - jsonPath: ".status.replicas"
      name: "Shards"
      priority: 0
      type: "integer"
    - jsonPath: ".status.readyNodes"
      name: "Ready"
      priority: 0
      type: "string"
    - jsonPath: ".status.state"
      name: "State"
      priority: 0
      type: "string"
    - jsonPath: ".status.resharding.progress"
      name: "Resharding"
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
              announceHostnames:
                default: false
                description: "Redirect clients to the pods' DNS names instead of their addresses, as clients that check TLS host names need. A change restarts the nodes one at a time."
                type: "boolean"
              auth:
                default:
                  enabled: true
                  rotationOverlapSeconds: 600
                description: "The password of the user default."
                properties:
                  enabled:
                    default: true
                    description: "False lets any client that reaches the port in without a password."
                    type: "boolean"
                  rotationOverlapSeconds:
                    default: 600
                    description: "How long a replaced password keeps working, for every user."
                    maximum: 2592000.0
                    minimum: 0.0
                    type: "integer"
                  secretName:
                    description: "A Secret of yours with the key password. Unset, a password is generated into the Secret NAME-connection, and editing it there rotates it."
                    type: "string"
                type: "object"
              bootstrap:
                description: "Fills the new cluster from a backup or from a running Redis, once. It takes no writes until then. This cannot be added later; removing it before the end opens the cluster with what it has."
                properties:
                  import:
                    description: "Follows a running Redis or Valkey by replication, until the cut-over."
                    properties:
                      address:
                        description: "host:port of any node of the Redis or Valkey. The others are found through it."
                        maxLength: 260
                        pattern: "^([\\w.-]+|\\[[0-9a-fA-F:.]+\\]):[0-9]{1,5}$"
                        type: "string"
                      cutover:
                        default: false
                        description: "Set it once clients have stopped writing to the source. When lag is zero and the source has stayed quiet, the import ends and this cluster takes writes."
                        type: "boolean"
                      secretName:
                        description: "A Secret with the source's password, and its username unless that is default."
                        type: "string"
                      tlsSecretName:
                        description: "Turns TLS on: a Secret with ca.crt, and tls.crt and tls.key if the source asks for a certificate."
                        type: "string"
                    required:
                    - "address"
                    type: "object"
                  podTemplate:
                    description: "A partial pod template, merged over that of the Job. Its container is called transfer."
                    x-kubernetes-preserve-unknown-fields: true
                  restore:
                    description: "Loads a backup or plain RDB files, whatever mode and shard count they came from."
                    properties:
                      backupName:
                        description: "A RedisBackup in the same namespace."
                        type: "string"
                      files:
                        description: "RDB files in the storage, made by Redis or Valkey. Of two equal keys the later wins."
                        items:
                          type: "string"
                        maxItems: 1000
                        minItems: 1
                        type: "array"
                      path:
                        description: "The folder in the storage that holds a backup's manifest.json."
                        maxLength: 1024
                        pattern: "^[\\w][\\w.=@+-]*(/[\\w][\\w.=@+-]*)*$"
                        type: "string"
                      storage:
                        description: "Where the files are, if no RedisBackup names them."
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
                    type: "object"
                    x-kubernetes-validations:
                    - message: "restore takes backupName, or storage with one of path and files"
                      rule: "has(self.backupName) ? !has(self.storage) && !has(self.path) && !has(self.files) : has(self.storage) && has(self.path) != has(self.files)"
                type: "object"
                x-kubernetes-validations:
                - message: "bootstrap takes one of restore and import"
                  rule: "has(self.restore) != has(self.__import__)"
              config:
                additionalProperties:
                  anyOf:
                  - type: "integer"
                  - type: "string"
                  x-kubernetes-int-or-string: true
                description: "Redis options by name; quote yes and no. Most apply at once, the rest restart the nodes one at a time. An option that is removed returns to its default."
                maxProperties: 200
                type: "object"
              external:
                description: "Access from outside Kubernetes, in mode Cluster: a Service for each member, whose address the member announces."
                properties:
                  annotations:
                    additionalProperties:
                      type: "string"
                    description: "Annotations for each of these Services."
                    type: "object"
                  type:
                    default: "LoadBalancer"
                    description: "With LoadBalancer a member announces its balancer's address to clients. With NodePort it announces its host's address and node ports, which the other members then use too."
                    enum:
                    - "LoadBalancer"
                    - "NodePort"
                    type: "string"
                type: "object"
              followersPerShard:
                default: 1
                description: "Copies beside each shard's primary. May change at any time."
                maximum: 8.0
                minimum: 0.0
                type: "integer"
              hibernated:
                default: false
                description: "Stops every pod and keeps the volumes. Needs persistence."
                type: "boolean"
              image:
                description: "The node image. Unset, it is the one that the operator was installed with. A change restarts the nodes one at a time."
                pattern: "^[^\\s]+$"
                type: "string"
              mode:
                default: "Cluster"
                description: "Cluster shards the keys and needs a cluster client. Sentinel and Standalone have one shard and take any client. Fixed at creation."
                enum:
                - "Cluster"
                - "Sentinel"
                - "Standalone"
                type: "string"
              networkPolicy:
                description: "When set, a NetworkPolicy closes the pods to all but each other, the operator and the peers named here."
                properties:
                  clients:
                    description: "Who may reach the client ports, as NetworkPolicy peers. Empty means every pod of the namespace."
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: "string"
                            except:
                              items:
                                type: "string"
                              type: "array"
                          type: "object"
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: "string"
                                  operator:
                                    type: "string"
                                  values:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              type: "array"
                            matchLabels:
                              additionalProperties:
                                type: "string"
                              type: "object"
                          type: "object"
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: "string"
                                  operator:
                                    type: "string"
                                  values:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              type: "array"
                            matchLabels:
                              additionalProperties:
                                type: "string"
                              type: "object"
                          type: "object"
                      type: "object"
                    type: "array"
                  monitoring:
                    description: "Who may reach the metrics port, as NetworkPolicy peers. Empty means anyone."
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: "string"
                            except:
                              items:
                                type: "string"
                              type: "array"
                          type: "object"
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: "string"
                                  operator:
                                    type: "string"
                                  values:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              type: "array"
                            matchLabels:
                              additionalProperties:
                                type: "string"
                              type: "object"
                          type: "object"
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: "string"
                                  operator:
                                    type: "string"
                                  values:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              type: "array"
                            matchLabels:
                              additionalProperties:
                                type: "string"
                              type: "object"
                          type: "object"
                      type: "object"
                    type: "array"
                type: "object"
              paused:
                default: false
                description: "The operator changes nothing while this is true, and still reports status."
                type: "boolean"
              persistence:
                default:
                  mode: "None"
                  size: "1Gi"
                  whenDeleted: "Retain"
                  whenScaled: "Delete"
                description: "Whether and how data is kept on a volume."
                properties:
                  mode:
                    default: "None"
                    description: "RDB takes snapshots, AOF logs every write, None uses no volume. RDB, AOF and Both may replace each other at any time; None is fixed at creation."
                    enum:
                    - "AOF"
                    - "Both"
                    - "None"
                    - "RDB"
                    type: "string"
                  size:
                    default: "1Gi"
                    description: "The size of each volume. Volumes grow where the storage class allows it, and never shrink."
                    maxLength: 16
                    pattern: "^[1-9][0-9]*(Mi|Gi|Ti|M|G|T)$"
                    type: "string"
                  storageClassName:
                    description: "The storage class of new shards. Unset, it is the cluster's default."
                    type: "string"
                  whenDeleted:
                    default: "Retain"
                    description: "What becomes of the volumes when the RedisCluster is deleted."
                    enum:
                    - "Delete"
                    - "Retain"
                    type: "string"
                  whenScaled:
                    default: "Delete"
                    description: "What becomes of the volumes of a drained shard or a removed follower."
                    enum:
                    - "Delete"
                    - "Retain"
                    type: "string"
                type: "object"
              podTemplate:
                description: "A partial pod template, merged over the operator's: maps by key, and lists whose items have a name by that name. The server's container is called node. A change restarts the nodes one at a time."
                x-kubernetes-preserve-unknown-fields: true
              recovery:
                default: "ServeEmpty"
                description: "When every copy of a shard is lost, ServeEmpty serves its slots again without their keys, and Wait leaves them down. Status reports the loss either way."
                enum:
                - "ServeEmpty"
                - "Wait"
                type: "string"
              replicas:
                default: 1
                description: "The number of shards. A change moves slots while clients keep working."
                maximum: 500.0
                minimum: 1.0
                type: "integer"
              resources:
                description: "CPU and memory of each data node; maxmemory follows the memory limit. Unset, a node requests 100m of CPU and is limited to 512Mi. A change restarts the nodes one at a time."
                properties:
                  claims:
                    items:
                      properties:
                        name:
                          type: "string"
                        request:
                          type: "string"
                      type: "object"
                    type: "array"
                  limits:
                    additionalProperties:
                      anyOf:
                      - type: "integer"
                      - type: "string"
                      x-kubernetes-int-or-string: true
                    type: "object"
                  requests:
                    additionalProperties:
                      anyOf:
                      - type: "integer"
                      - type: "string"
                      x-kubernetes-int-or-string: true
                    type: "object"
                type: "object"
              restartedAt:
                description: "Any new value, such as the current time, restarts the nodes one at a time."
                maxLength: 64
                type: "string"
              sentinels:
                default: 3
                description: "The number of sentinels, in mode Sentinel. Their quorum is a majority."
                maximum: 9.0
                minimum: 3.0
                type: "integer"
              tls:
                description: "TLS for clients, bus and replication. It cannot be added or removed later."
                properties:
                  mutual:
                    default: false
                    description: "Clients must show a certificate that ca.crt signed. A change restarts the nodes one at a time."
                    type: "boolean"
                  secretName:
                    description: "A kubernetes.io/tls Secret with tls.crt, tls.key and ca.crt. The certificate must be good for both server and client use. Renewals load without a restart."
                    type: "string"
                required:
                - "secretName"
                type: "object"
              users:
                description: "Further users. Changes apply without a restart."
                items:
                  properties:
                    name:
                      description: "The user's name. The name default and names that start with slotwright are taken."
                      pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]{0,62}$"
                      type: "string"
                    rules:
                      description: "Redis ACL rules for commands, keys and channels, such as: ~app:* &* +@all -@dangerous +cluster|slots"
                      maxLength: 4096
                      pattern: "^[ -~]+$"
                      type: "string"
                    secretName:
                      description: "A Secret with the key password. Changing the password there rotates it."
                      type: "string"
                  required:
                  - "name"
                  - "rules"
                  - "secretName"
                  type: "object"
                maxItems: 100
                type: "array"
            type: "object"
            x-kubernetes-validations:
            - message: "spec.replicas must be 1: modes Sentinel and Standalone have one shard"
              rule: "self.mode == 'Cluster' || self.replicas == 1"
            - message: "spec.hibernated needs spec.persistence, or the data would be lost"
              rule: "!self.hibernated || self.persistence.mode != 'None'"
            - message: "spec.external is only for mode Cluster"
              rule: "self.mode == 'Cluster' || !has(self.external)"
            - message: "spec.mode is fixed at creation"
              rule: "self.mode == oldSelf.mode"
            - message: "spec.persistence.mode cannot change to or from None"
              rule: "(self.persistence.mode == 'None') == (oldSelf.persistence.mode == 'None')"
            - message: "spec.tls cannot be added or removed later"
              rule: "has(self.tls) == has(oldSelf.tls)"
            - message: "spec.bootstrap cannot be added later"
              rule: "!has(self.bootstrap) || has(oldSelf.bootstrap)"
          status:
            properties:
              bootstrap:
                description: "How far spec.bootstrap is."
                properties:
                  lagBytes:
                    description: "Of an import: the bytes of the source's replication streams not yet applied."
                    type: "integer"
                  message:
                    description: "What it is doing, or what is wrong."
                    type: "string"
                  phase:
                    description: "Clients may write once it is Completed, Skipped or Abandoned, which are final."
                    enum:
                    - "Abandoned"
                    - "Completed"
                    - "CuttingOver"
                    - "Following"
                    - "Loading"
                    - "Pending"
                    - "Retrying"
                    - "Skipped"
                    type: "string"
                type: "object"
              conditions:
                description: "Available: every slot is served. Ready: the spec is met. Progressing: the operator is working towards it. Degraded: something is broken. The runbook explains each reason."
                items:
                  properties:
                    lastTransitionTime:
                      type: "string"
                    message:
                      type: "string"
                    observedGeneration:
                      type: "integer"
                    reason:
                      type: "string"
                    status:
                      type: "string"
                    type:
                      type: "string"
                  type: "object"
                type: "array"
              formed:
                description: "Whether every slot has ever been served. From then on a slot without a copy is a loss."
                type: "boolean"
              lastDataLoss:
                description: "The last time that every copy of a shard was lost."
                properties:
                  message:
                    description: "What was lost."
                    type: "string"
                  time:
                    description: "When the operator served the slots again, empty."
                    type: "string"
                type: "object"
              observedGeneration:
                description: "The generation of the spec that this status describes."
                type: "integer"
              readyNodes:
                description: "Healthy nodes, of the nodes that there should be."
                type: "string"
              replicas:
                description: "How many shards there are."
                type: "integer"
              resharding:
                description: "Present while slots move."
                properties:
                  progress:
                    description: "Slots moved, of the total."
                    type: "string"
                  remaining:
                    description: "Slots that still have to move."
                    type: "integer"
                  total:
                    description: "Slots that had to move at the start."
                    type: "integer"
                type: "object"
              selector:
                description: "Selects one pod per shard, its primary, for a HorizontalPodAutoscaler."
                type: "string"
              shards:
                description: "Each shard."
                items:
                  properties:
                    followersInSync:
                      description: "How many followers are in sync."
                      type: "integer"
                    index:
                      description: "The shard's number."
                      type: "integer"
                    primary:
                      description: "The pod that last led the shard."
                      type: "string"
                    slots:
                      description: "How many slots the shard serves."
                      type: "integer"
                  type: "object"
                type: "array"
              state:
                description: "The reason of the condition Ready, or Ready."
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
      scale:
        labelSelectorPath: ".status.selector"
        specReplicasPath: ".spec.replicas"
        statusReplicasPath: ".status.replicas"
      status: {}
