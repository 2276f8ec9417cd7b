# For `promtool test rules`.
rule_files:
  - ../../deploy/prometheus-rules.yaml

tests:
  - name: the service's own alerts pass through, and resolve
    interval: 1m
    input_series:
      - {series: 'livecut_alert_firing{graph="a", rule="below"}', values: 0 1 1 0}
      - {series: 'livecut_alert_firing{graph="b", rule="drop"}', values: 0 1 1 0}
      - {series: 'livecut_alert_firing{graph="c", rule="split"}', values: 0 0 1 0}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 0m, exp_samples: []}
      - {expr: count(ALERTS), eval_time: 1m, exp_samples: [{labels: "{}", value: 2}]}
      - {expr: ALERTS, eval_time: 3m, exp_samples: []}
    alert_rule_test:
      - eval_time: 2m
        alertname: LivecutCutBelowLimit
        exp_alerts:
          - exp_labels: {graph: a, rule: below, severity: critical}
            exp_annotations: {summary: The minimum cut of a is below its alertBelow.}
      - eval_time: 2m
        alertname: LivecutCutFell
        exp_alerts:
          - exp_labels: {graph: b, rule: drop, severity: warning}
            exp_annotations: {summary: The minimum cut of b has fallen by its alertDrop.}
      - eval_time: 2m
        alertname: LivecutGraphSplit
        exp_alerts:
          - exp_labels: {graph: c, rule: split, severity: critical}
            exp_annotations: {summary: The graph c has split.}

  - name: incidents, watches and the end of a graph's alerts pass through
    interval: 1m
    input_series:
      - {series: 'livecut_incidents_open{graph="a", rule="cutOff"}', values: 0 2 0}
      - {series: 'livecut_incidents_open{graph="a", rule="exposed"}', values: 0 1 0}
      - {series: 'livecut_watch_firing{graph="a", watch="north"}', values: 0 1 0}
      - {series: 'livecut_alert_firing{graph="b", rule="ended"}', values: _ 1 stale}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 0m, exp_samples: []}
      - {expr: count(ALERTS), eval_time: 1m, exp_samples: [{labels: "{}", value: 4}]}
      - {expr: ALERTS, eval_time: 2m, exp_samples: []}
    alert_rule_test:
      - eval_time: 1m
        alertname: LivecutNodesCutOff
        exp_alerts:
          - exp_labels: {graph: a, rule: cutOff, severity: critical}
            exp_annotations: {summary: "Open incidents that cut off nodes of a: 2."}
      - eval_time: 1m
        alertname: LivecutWatchBelowLimit
        exp_alerts:
          - exp_labels: {graph: a, watch: north, severity: critical}
            exp_annotations: {summary: The watch north of a is below its alertBelow.}

  - name: a standby, a short rebuild and rebuilds on request alert nobody
    interval: 1m
    input_series:
      - {series: 'up{job="livecut", instance="a"}', values: 1x20}
      - {series: 'up{job="other"}', values: 0x20}
      - {series: 'livecut_active{job="livecut", instance="a"}', values: 1x20}
      - {series: 'livecut_active{job="livecut", instance="b"}', values: 0x20}
      - {series: 'livecut_answer_current{graph="g"}', values: 1x18 0 0}
      - {series: 'livecut_source_lag_seconds{graph="g"}', values: 2x20}
      - {series: 'livecut_skipped_relationships{graph="g"}', values: 0x20}
      - {series: 'livecut_rebuilds_total{graph="g", reason="request"}', values: 0+1x20}
      - {series: 'livecut_rebuilds_total{graph="g", reason="gap"}', values: 0x18 1 1}
      - {series: 'livecut_webhook_posts_total{outcome="retried"}', values: 0+1x20}
      - {series: livecut_webhook_unsent_messages, values: 0x18 3 3}
      - {series: 'livecut_merged_commits_total{graph="g"}', values: 0x17 500 500 500}
      - {series: 'livecut_cut_off_nodes{graph="g"}', values: 5x20}
      - {series: 'livecut_nodes{graph="g"}', values: 10x20}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 20m, exp_samples: []}

  - name: each lasting fault fires, and a stale graph does so once
    interval: 1m
    input_series:
      - {series: 'up{job="livecut", instance="a"}', values: 0x20}
      - {series: 'livecut_active{job="livecut", instance="b"}', values: 0x20}
      - {series: 'livecut_answer_current{graph="g"}', values: 0x20}
      - {series: 'livecut_source_lag_seconds{graph="g"}', values: 0+60x20}
      - {series: 'livecut_skipped_relationships{graph="g"}', values: 3x20}
      - {series: 'livecut_rebuilds_total{graph="g", reason="gap"}', values: 0x10 2x10}
      - {series: 'livecut_rebuilds_total{graph="g", reason="drift"}', values: 0x10 2x10}
      - {series: 'livecut_write_back_failing{graph="g"}', values: 1x20}
      - {series: 'livecut_checkpoint_failing{graph="g"}', values: 1x20}
      - {series: 'livecut_webhook_posts_total{outcome="dropped"}', values: 0x10 1x10}
      - {series: livecut_webhook_unsent_messages, values: 3x20}
      - {series: livecut_alert_store_failing, values: 1x20}
      - {series: 'livecut_merged_commits_total{graph="g"}', values: 0+500x20}
      - {series: 'livecut_cut_off_nodes{graph="g"}', values: 6x20}
      - {series: 'livecut_nodes{graph="g"}', values: 10x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="LivecutDown"}', value: 1}
          - {labels: '{alertname="LivecutNoActiveService"}', value: 1}
          - {labels: '{alertname="LivecutAnswerStale"}', value: 1}
          - {labels: '{alertname="LivecutRelationshipsSkipped"}', value: 1}
          - {labels: '{alertname="LivecutRebuildingOften"}', value: 1}
          - {labels: '{alertname="LivecutWriteBackFailing"}', value: 1}
          - {labels: '{alertname="LivecutCheckpointFailing"}', value: 1}
          - {labels: '{alertname="LivecutWebhookDropped"}', value: 1}
          - {labels: '{alertname="LivecutWebhookStuck"}', value: 1}
          - {labels: '{alertname="LivecutAlertStoreFailing"}', value: 1}
          - {labels: '{alertname="LivecutCommitsMerged"}', value: 1}
          - {labels: '{alertname="LivecutMostNodesCutOff"}', value: 1}
