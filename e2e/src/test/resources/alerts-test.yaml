# For promtool: each alert is silent until its cause has lasted, and then names what it is about.
rule_files: [../../../../helm/slotwright/monitoring/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'slotwright_cluster_condition{cluster_namespace="shop", redis_cluster="cache", condition="Available"}', values: 1x9 0x30}
      - {series: 'slotwright_cluster_in_service{cluster_namespace="shop", redis_cluster="cache"}', values: 1x40}
      - {series: 'slotwright_cluster_condition{cluster_namespace="shop", redis_cluster="asleep", condition="Available"}', values: 0x40}
      - {series: 'slotwright_cluster_in_service{cluster_namespace="shop", redis_cluster="asleep"}', values: 0x40}
    alert_rule_test:
      - {alertname: SlotwrightUnavailable, eval_time: 11m}
      - alertname: SlotwrightUnavailable
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, cluster_namespace: shop, redis_cluster: cache}
            exp_annotations: {summary: "shop/cache does not serve every slot."}
  - interval: 1m
    input_series:
      - {series: 'slotwright_cluster_condition{cluster_namespace="shop", redis_cluster="cache", condition="Degraded"}', values: 0x9 1x30}
    alert_rule_test:
      - {alertname: SlotwrightDegraded, eval_time: 19m}
      - alertname: SlotwrightDegraded
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, redis_cluster: cache}
            exp_annotations: {summary: "shop/cache is degraded; its conditions say why."}
  - interval: 1m
    input_series:
      - {series: 'slotwright_cluster_last_data_loss_timestamp_seconds{cluster_namespace="shop", redis_cluster="cache"}', values: 0x9 600x80}
    alert_rule_test:
      - {alertname: SlotwrightDataLost, eval_time: 9m}
      - alertname: SlotwrightDataLost
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, cluster_namespace: shop, redis_cluster: cache}
            exp_annotations: {summary: "shop/cache lost every copy of a shard within the last hour."}
  - interval: 1m
    input_series:
      - {series: 'slotwright_cluster_slots_to_move{cluster_namespace="shop", redis_cluster="cache"}', values: 900-10x9 810x40}
    alert_rule_test:
      - {alertname: SlotwrightReshardingStuck, eval_time: 20m}
      - alertname: SlotwrightReshardingStuck
        eval_time: 26m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, redis_cluster: cache}
            exp_annotations: {summary: "shop/cache has slots to move, and none has moved for a quarter of an hour."}
  - interval: 1m
    input_series:
      - {series: 'slotwright_backup_schedule_failing{cluster_namespace="shop", schedule="nightly"}', values: 0x9 1x30}
    alert_rule_test:
      - {alertname: SlotwrightBackupFailing, eval_time: 14m}
      - alertname: SlotwrightBackupFailing
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, schedule: nightly}
            exp_annotations: {summary: "The schedule shop/nightly is invalid, or its last backup failed."}
  - interval: 1m
    input_series:
      - {series: 'up{job="slotwright-operator"}', values: 1x9 0x30}
    alert_rule_test:
      - {alertname: SlotwrightOperatorDown, eval_time: 19m}
      - alertname: SlotwrightOperatorDown
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "No operator runs: clusters still serve and fail over, but nothing is repaired."}
  - interval: 1m
    input_series:
      - {series: 'up{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 1x9 0x30}
      - {series: 'up{job="other"}', values: 0x40}
    alert_rule_test:
      - {alertname: SlotwrightNodeDown, eval_time: 14m}
      - alertname: SlotwrightNodeDown
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, redis_cluster: cache, pod: p}
            exp_annotations: {summary: "shop/p cannot be scraped."}
  - interval: 1m
    input_series:
      - {series: 'redis_master_link_up{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 1x9 0x30}
    alert_rule_test:
      - {alertname: SlotwrightFollowerNotInSync, eval_time: 19m}
      - alertname: SlotwrightFollowerNotInSync
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, redis_cluster: cache, pod: p}
            exp_annotations: {summary: "shop/p has no link to its primary."}
  - interval: 1m
    input_series:
      - {series: 'redis_connected_slave_lag_bytes{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 1000x9 20000000x30}
    alert_rule_test:
      - {alertname: SlotwrightFollowerLagging, eval_time: 14m}
      - alertname: SlotwrightFollowerLagging
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, redis_cluster: cache, pod: p}
            exp_annotations: {summary: "A follower of shop/p is over 16 MiB behind."}
  - interval: 1m
    input_series:
      - {series: 'redis_memory_used_bytes{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 50x9 95x30}
      - {series: 'redis_memory_max_bytes{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 100x40}
      - {series: 'redis_evicted_keys_total{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 0x40}
      - {series: 'redis_memory_used_bytes{cluster_namespace="shop", redis_cluster="cache", pod="evicts"}', values: 99x40}
      - {series: 'redis_memory_max_bytes{cluster_namespace="shop", redis_cluster="cache", pod="evicts"}', values: 100x40}
      - {series: 'redis_evicted_keys_total{cluster_namespace="shop", redis_cluster="cache", pod="evicts"}', values: 0+5x40}
    alert_rule_test:
      - {alertname: SlotwrightMemoryFull, eval_time: 14m}
      - alertname: SlotwrightMemoryFull
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, redis_cluster: cache, pod: p}
            exp_annotations: {summary: "shop/p is over 90% of maxmemory and evicts nothing, so writes will be refused."}
  - interval: 1m
    input_series:
      - {series: 'redis_rejected_connections_total{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 0x9 3x30}
    alert_rule_test:
      - {alertname: SlotwrightConnectionsRejected, eval_time: 9m}
      - alertname: SlotwrightConnectionsRejected
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, redis_cluster: cache, pod: p}
            exp_annotations: {summary: "shop/p turns connections away."}
  - interval: 1m
    input_series:
      - {series: 'redis_aof_last_write_status{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 1x40}
      - {series: 'redis_rdb_last_bgsave_status{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 1x9 0x30}
    alert_rule_test:
      - {alertname: SlotwrightPersistenceFailing, eval_time: 11m}
      - alertname: SlotwrightPersistenceFailing
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, cluster_namespace: shop, redis_cluster: cache, pod: p}
            exp_annotations: {summary: "shop/p cannot write to its volume."}
  - interval: 1m
    input_series:
      - {series: 'slotwright_tls_certificate_expiry_timestamp_seconds{cluster_namespace="shop", redis_cluster="cache", pod="p"}', values: 605400x40}
    alert_rule_test:
      - {alertname: SlotwrightCertificateExpiring, eval_time: 24m}
      - alertname: SlotwrightCertificateExpiring
        eval_time: 27m
        exp_alerts:
          - exp_labels: {severity: warning, cluster_namespace: shop, redis_cluster: cache}
            exp_annotations: {summary: "The certificate of shop/cache expires within a week."}
