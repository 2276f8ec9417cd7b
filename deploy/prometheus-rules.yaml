# Rules for a Prometheus that scrapes livecut under the job name "livecut".
groups:
  - name: livecut-graphs
    rules:
      # The service has compared the bounds with the limit already, so these do not flap.
      - alert: LivecutCutBelowLimit
        expr: livecut_alert_firing{rule="below"} == 1
        labels:
          severity: critical
        annotations:
          summary: The minimum cut of {{ $labels.graph }} is below its alertBelow.

      - alert: LivecutCutFell
        expr: livecut_alert_firing{rule="drop"} == 1
        labels:
          severity: warning
        annotations:
          summary: The minimum cut of {{ $labels.graph }} has fallen by its alertDrop.

      - alert: LivecutGraphSplit
        expr: livecut_alert_firing{rule="split"} == 1
        labels:
          severity: critical
        annotations:
          summary: The graph {{ $labels.graph }} has split.

      - alert: LivecutNodesCutOff
        expr: livecut_incidents_open{rule="cutOff"} > 0
        labels:
          severity: critical
        annotations:
          summary: "Open incidents that cut off nodes of {{ $labels.graph }}: {{ $value }}."

      - alert: LivecutNodesExposed
        expr: livecut_incidents_open{rule="exposed"} > 0
        labels:
          severity: warning
        annotations:
          summary: "Open incidents that exposed nodes of {{ $labels.graph }}: {{ $value }}."

      - alert: LivecutWatchBelowLimit
        expr: livecut_watch_firing == 1
        labels:
          severity: critical
        annotations:
          summary: The watch {{ $labels.watch }} of {{ $labels.graph }} is below its alertBelow.

      - alert: LivecutAlertsEnded
        expr: livecut_alert_firing{rule="ended"} == 1
        labels:
          severity: critical
        annotations:
          summary: The summary node of {{ $labels.graph }} was deleted, so its alerts have ended.

      # This needs no alert on the graph, and counts the baseline too.
      - alert: LivecutMostNodesCutOff
        expr: livecut_cut_off_nodes > livecut_nodes / 2
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Most nodes of {{ $labels.graph }} have no path to the supply.

      - alert: LivecutRelationshipsSkipped
        expr: livecut_skipped_relationships > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} relationships of {{ $labels.graph }} have no usable weight."

  - name: livecut-service
    rules:
      - alert: LivecutDown
        expr: up{job="livecut"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: livecut at {{ $labels.instance }} does not answer.

      - alert: LivecutNoActiveService
        expr: max by (job) (livecut_active) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: No livecut service is following the database.

      - alert: LivecutAnswerStale
        expr: livecut_source_lag_seconds > 60 or livecut_answer_current == 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: The answer for {{ $labels.graph }} is not current.

      - alert: LivecutRebuildingOften
        expr: sum without (reason) (increase(livecut_rebuilds_total{reason!="request"}[1h])) > 3
        labels:
          severity: warning
        annotations:
          summary: The graph {{ $labels.graph }} was rebuilt more than three times in an hour.

      - alert: LivecutWriteBackFailing
        expr: livecut_write_back_failing == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The result of {{ $labels.graph }} cannot be stored in Neo4j.

      - alert: LivecutCheckpointFailing
        expr: livecut_checkpoint_failing == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The checkpoint of {{ $labels.graph }} cannot be written.

      - alert: LivecutCommitsMerged
        expr: rate(livecut_merged_commits_total[5m]) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: livecut is behind on {{ $labels.graph }}, and may miss brief failures.

      - alert: LivecutAlertStoreFailing
        expr: livecut_alert_store_failing == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: livecut at {{ $labels.instance }} cannot save its incidents.

      - alert: LivecutWebhookStuck
        expr: livecut_webhook_unsent_messages > 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: livecut at {{ $labels.instance }} has alerts that its webhook does not take.

      - alert: LivecutWebhookDropped
        expr: increase(livecut_webhook_posts_total{outcome="dropped"}[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: livecut at {{ $labels.instance }} gave up posting an alert.
