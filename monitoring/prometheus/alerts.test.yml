# promtool test rules monitoring/prometheus/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: success falls from 91% to 80%, over two stores and with skipped pages left out
    interval: 1m
    input_series:
      - { series: 'longline_pages_total{outcome="succeeded",instance="a"}', values: '0+50x40' }
      - { series: 'longline_pages_total{outcome="succeeded",instance="b"}', values: '0+41x20 850+30x19' }
      - { series: 'longline_pages_total{outcome="failed"}', values: '0+9x20 200+20x19' }
      - { series: 'longline_pages_total{outcome="skipped"}', values: '0+500x40' }
    alert_rule_test:
      - { alertname: LonglineLowSuccessRate, eval_time: 20m, exp_alerts: [] }
      - alertname: LonglineLowSuccessRate
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 80% of pages succeed
              action: Run `longline status --show-metrics` for the causes. Mend the job at fault, then `longline retry` it.

  - name: a few slow failures are too few to judge by
    interval: 1m
    input_series:
      - { series: 'longline_pages_total{outcome="succeeded"}', values: '0x20' }
      - { series: 'longline_pages_total{outcome="failed"}', values: '0+1x20' }
      - { series: 'longline_fetch_duration_seconds_sum', values: '0+30x20' }
      - { series: 'longline_fetch_duration_seconds_count', values: '0+1x20' }
    alert_rule_test:
      - { alertname: LonglineLowSuccessRate, eval_time: 20m, exp_alerts: [] }
      - { alertname: LonglineSlowResponses, eval_time: 20m, exp_alerts: [] }

  - name: the mean response rises from 4.9 s to 6 s
    interval: 1m
    input_series:
      - { series: 'longline_fetch_duration_seconds_sum', values: '0+49x20 1040+60x19' }
      - { series: 'longline_fetch_duration_seconds_count', values: '0+10x40' }
    alert_rule_test:
      - { alertname: LonglineSlowResponses, eval_time: 20m, exp_alerts: [] }
      - alertname: LonglineSlowResponses
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: A response takes 6s on average
              action: See /api/hosts. If few hosts are slow, raise their jobs' delay. If all are, check DNS, proxies and CPU.

  - name: one kind of error bursts and passes, beside a trickle and many duplicates
    interval: 1m
    input_series:
      - { series: 'longline_errors_total{code="dns"}', values: '0x10 20+20x4 100x10' }
      - { series: 'longline_errors_total{code="timeout"}', values: '0+9x25' }
      - { series: 'longline_errors_total{code="duplicate"}', values: '0+100x25' }
    alert_rule_test:
      - { alertname: LonglineErrorBurst, eval_time: 10m, exp_alerts: [] }
      - alertname: LonglineErrorBurst
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning, code: dns }
            exp_annotations:
              summary: 100 pages failed with dns in 5 minutes
              action: Find the job in `longline status`, and read its failed results. Pause it if the site is refusing it.
      - { alertname: LonglineErrorBurst, eval_time: 25m, exp_alerts: [] }

  - name: a parser is missed at once, and a renderer when a job wants one
    interval: 1m
    input_series:
      - { series: 'longline_workers{role="fetcher"}', values: '2x20' }
      - { series: 'longline_workers{role="parser"}', values: '1 0x4 1x14' }
      - { series: 'longline_workers{role="renderer"}', values: '0x20' }
      - { series: 'longline_ready_requests{role="renderer"}', values: '0x10 3x9' }
      - { series: 'longline_ready_requests{role="fetcher"}', values: '9x20' }
    alert_rule_test:
      - { alertname: LonglineRoleHasNoWorkers, eval_time: 2m, exp_alerts: [] }
      - alertname: LonglineRoleHasNoWorkers
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: critical, role: parser }
            exp_annotations:
              summary: No parser is running
              action: &roleHasNoWorkers Start one, or read its log to see why it stopped. If every role is missing, check Redis.
      - { alertname: LonglineRoleHasNoWorkers, eval_time: 10m, exp_alerts: [] }
      - alertname: LonglineRoleHasNoWorkers
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: critical, role: renderer }
            exp_annotations:
              summary: No renderer is running
              action: *roleHasNoWorkers

  - name: the queues go unread, and then the coordinator is gone
    interval: 1m
    input_series:
      - { series: 'longline_workers{role="store"}', values: '1x10 stale' }
      - { series: 'longline_queue_jobs{queue="parse",state="waiting"}', values: '0x4 stale' }
    alert_rule_test:
      - { alertname: LonglineQueueUnreachable, eval_time: 4m, exp_alerts: [] }
      - alertname: LonglineQueueUnreachable
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: The coordinator cannot read the queues
              action: Check Redis and REDIS_URL. An empty Redis will do, since jobs resume from PostgreSQL.
      - { alertname: LonglineFleetUnobserved, eval_time: 10m, exp_alerts: [] }
      - alertname: LonglineFleetUnobserved
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No coordinator reports on the fleet
              action: Check that a coordinator is running, that it reaches PostgreSQL, and that Prometheus scrapes it.
      - { alertname: LonglineQueueUnreachable, eval_time: 15m, exp_alerts: [] }

  - name: one crash is no alarm, and steady losses are
    interval: 1m
    input_series:
      - { series: 'longline_batches_reassigned_total', values: '0 0 40x18 41+1x20' }
    alert_rule_test:
      - { alertname: LonglineBatchesKeepGettingLost, eval_time: 20m, exp_alerts: [] }
      - alertname: LonglineBatchesKeepGettingLost
        eval_time: 40m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Batches have been lost and leased again for 15 minutes
              action: Look for workers that run out of memory or are starved of CPU, and for devices on a poor link.

  - name: a device stops pushing
    interval: 1m
    input_series:
      - { series: 'push_time_seconds{job="longline",service="worker",instance="pi"}', values: '0+60x10 600x10' }
    alert_rule_test:
      - { alertname: LonglinePushedMetricsAreStale, eval_time: 14m, exp_alerts: [] }
      - alertname: LonglinePushedMetricsAreStale
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: longline, service: worker, instance: pi }
            exp_annotations:
              summary: worker pi has stopped pushing its metrics
              action: If the process is gone for good, delete its group from the Pushgateway, which keeps it for ever.

  - name: pages finish, then only retries happen, then nothing does
    interval: 1m
    input_series:
      - { series: 'longline_frontier_urls{state="running"}', values: '70x60' }
      - { series: 'longline_leased_urls{stage="fetching"}', values: '5x60' }
      - { series: 'longline_pages_total{outcome="succeeded"}', values: '0+1x20 20x39' }
      - { series: 'longline_retries_total', values: '0x20 1+1x19 20x19' }
    alert_rule_test:
      - { alertname: LonglineBacklogStalled, eval_time: 20m, exp_alerts: [] }
      - { alertname: LonglineBacklogStalled, eval_time: 40m, exp_alerts: [] }
      - alertname: LonglineBacklogStalled
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: 75 URLs are waiting, and none is being finished
              action: Run `longline status`, which says what each job is waiting for.

  - name: a paused job is no stall
    interval: 1m
    input_series:
      - { series: 'longline_frontier_urls{state="running"}', values: '0x30' }
      - { series: 'longline_frontier_urls{state="paused"}', values: '900x30' }
      - { series: 'longline_leased_urls{stage="fetching"}', values: '0x30' }
      - { series: 'longline_pages_total{outcome="succeeded"}', values: '7x30' }
    alert_rule_test:
      - { alertname: LonglineBacklogStalled, eval_time: 30m, exp_alerts: [] }

  - name: the frontier grows for over an hour, then shrinks
    interval: 1m
    input_series:
      - { series: 'longline_frontier_urls{state="running"}', values: '2000+100x70 8900-100x20' }
    alert_rule_test:
      - { alertname: LonglineBacklogGrowing, eval_time: 50m, exp_alerts: [] }
      - alertname: LonglineBacklogGrowing
        eval_time: 70m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The frontier has been growing for an hour
              action: Add fetchers if longline_ready_requests is above 0. If not, narrow what jobs follow, or submit less.
      - { alertname: LonglineBacklogGrowing, eval_time: 90m, exp_alerts: [] }

  - name: the parsers fall behind
    interval: 1m
    input_series:
      - { series: 'longline_queue_age_seconds{queue="parse"}', values: '0+12x10' }
      - { series: 'longline_queue_age_seconds{queue="store"}', values: '59x12' }
    alert_rule_test:
      - { alertname: LonglineQueueLagging, eval_time: 10m, exp_alerts: [] }
      - alertname: LonglineQueueLagging
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning, queue: parse }
            exp_annotations:
              summary: A message has waited 2m 0s in the parse queue
              action: Add parsers for `parse`. For `store` and `events` check PostgreSQL, and for `inbox` the fetchers' CPU.
