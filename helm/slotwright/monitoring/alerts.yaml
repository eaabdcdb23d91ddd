# Also a plain Prometheus rule file. It expects the labels that the chart's PodMonitors set.
groups:
  - name: slotwright
    rules:
      - alert: SlotwrightUnavailable
        expr: >-
          max by (cluster_namespace, redis_cluster) (slotwright_cluster_condition{condition="Available"}) == 0
          unless max by (cluster_namespace, redis_cluster) (slotwright_cluster_in_service) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.redis_cluster }} does not serve every slot."
      - alert: SlotwrightDegraded
        expr: max by (cluster_namespace, redis_cluster) (slotwright_cluster_condition{condition="Degraded"}) == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.redis_cluster }} is degraded; its conditions say why."
      - alert: SlotwrightDataLost
        expr: time() - max by (cluster_namespace, redis_cluster) (slotwright_cluster_last_data_loss_timestamp_seconds > 0) < 3600
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.redis_cluster }} lost every copy of a shard within the last hour."
      - alert: SlotwrightReshardingStuck
        expr: max by (cluster_namespace, redis_cluster) (slotwright_cluster_slots_to_move > 0 and changes(slotwright_cluster_slots_to_move[10m]) == 0)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.redis_cluster }} has slots to move, and none has moved for a quarter of an hour."
      - alert: SlotwrightBackupFailing
        expr: max by (cluster_namespace, schedule) (slotwright_backup_schedule_failing) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The schedule {{ $labels.cluster_namespace }}/{{ $labels.schedule }} is invalid, or its last backup failed."
      - alert: SlotwrightOperatorDown
        expr: absent(up{job="slotwright-operator"} == 1)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "No operator runs: clusters still serve and fail over, but nothing is repaired."
      - alert: SlotwrightNodeDown
        expr: up{redis_cluster!=""} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.pod }} cannot be scraped."
      - alert: SlotwrightFollowerNotInSync
        expr: redis_master_link_up{redis_cluster!=""} == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.pod }} has no link to its primary."
      - alert: SlotwrightFollowerLagging
        expr: redis_connected_slave_lag_bytes{redis_cluster!=""} > 16 * 1024 * 1024
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A follower of {{ $labels.cluster_namespace }}/{{ $labels.pod }} is over 16 MiB behind."
      - alert: SlotwrightMemoryFull
        expr: >-
          redis_memory_used_bytes{redis_cluster!=""} / (redis_memory_max_bytes > 0) > 0.9
          unless increase(redis_evicted_keys_total[15m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.pod }} is over 90% of maxmemory and evicts nothing, so writes will be refused."
      - alert: SlotwrightConnectionsRejected
        expr: increase(redis_rejected_connections_total{redis_cluster!=""}[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.pod }} turns connections away."
      - alert: SlotwrightPersistenceFailing
        expr: redis_aof_last_write_status{redis_cluster!=""} == 0 or redis_rdb_last_bgsave_status{redis_cluster!=""} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.cluster_namespace }}/{{ $labels.pod }} cannot write to its volume."
      - alert: SlotwrightCertificateExpiring
        expr: min by (cluster_namespace, redis_cluster) (slotwright_tls_certificate_expiry_timestamp_seconds) - time() < 7 * 86400
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The certificate of {{ $labels.cluster_namespace }}/{{ $labels.redis_cluster }} expires within a week."
