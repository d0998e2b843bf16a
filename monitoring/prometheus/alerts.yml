groups:
  - name: longline-pages
    rules:
      - alert: LonglineLowSuccessRate
        expr: |
          sum(rate(longline_pages_total{outcome="succeeded"}[5m]))
            / sum(rate(longline_pages_total{outcome=~"succeeded|failed"}[5m])) < 0.9
          and sum(increase(longline_pages_total{outcome=~"succeeded|failed"}[5m])) >= 10
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $value | humanizePercentage }} of pages succeed'
          action: Run `longline status --show-metrics` for the causes. Mend the job at fault, then `longline retry` it.

      - alert: LonglineSlowResponses
        expr: |
          sum(rate(longline_fetch_duration_seconds_sum[5m])) / sum(rate(longline_fetch_duration_seconds_count[5m])) > 5
          and sum(increase(longline_fetch_duration_seconds_count[5m])) >= 10
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'A response takes {{ $value | humanizeDuration }} on average'
          action: See /api/hosts. If few hosts are slow, raise their jobs' delay. If all are, check DNS, proxies and CPU.

      - alert: LonglineErrorBurst
        # The codes left out mark skipped pages, which are no fault.
        expr: sum by (code) (increase(longline_errors_total{code!~"duplicate|out_of_scope|cancelled"}[5m])) >= 50
        labels: { severity: warning }
        annotations:
          summary: '{{ $value | printf "%.0f" }} pages failed with {{ $labels.code }} in 5 minutes'
          action: Find the job in `longline status`, and read its failed results. Pause it if the site is refusing it.

  - name: longline-fleet
    rules:
      - alert: LonglineRoleHasNoWorkers
        # A renderer is missed only when a job wants one.
        expr: |
          max by (role) (longline_workers{role!="renderer"}) == 0
          or (max by (role) (longline_workers) == 0 and max by (role) (longline_ready_requests) > 0)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'No {{ $labels.role }} is running'
          action: Start one, or read its log to see why it stopped. If every role is missing, check Redis.

      - alert: LonglineFleetUnobserved
        expr: absent(longline_workers)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No coordinator reports on the fleet
          action: Check that a coordinator is running, that it reaches PostgreSQL, and that Prometheus scrapes it.

      - alert: LonglineQueueUnreachable
        expr: absent(longline_queue_jobs) and on () count(longline_workers)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The coordinator cannot read the queues
          action: Check Redis and REDIS_URL. An empty Redis will do, since jobs resume from PostgreSQL.

      - alert: LonglineBatchesKeepGettingLost
        expr: sum(increase(longline_batches_reassigned_total[5m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Batches have been lost and leased again for 15 minutes
          action: Look for workers that run out of memory or are starved of CPU, and for devices on a poor link.

      - alert: LonglinePushedMetricsAreStale
        expr: time() - push_time_seconds{job="longline"} > 300
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.service }} {{ $labels.instance }} has stopped pushing its metrics'
          action: If the process is gone for good, delete its group from the Pushgateway, which keeps it for ever.

  - name: longline-backlog
    rules:
      - alert: LonglineBacklogStalled
        expr: |
          max(longline_frontier_urls{state="running"}) + sum(max by (stage) (longline_leased_urls)) > 0
          unless sum(increase(longline_pages_total[5m])) > 0
          unless sum(increase(longline_retries_total[5m])) > 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: '{{ $value }} URLs are waiting, and none is being finished'
          action: Run `longline status`, which says what each job is waiting for.

      - alert: LonglineBacklogGrowing
        expr: |
          deriv(max(longline_frontier_urls{state="running"})[15m:1m]) > 0
          and max(longline_frontier_urls{state="running"}) > 1000
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: The frontier has been growing for an hour
          action: Add fetchers if longline_ready_requests is above 0. If not, narrow what jobs follow, or submit less.

      - alert: LonglineQueueLagging
        expr: max by (queue) (longline_queue_age_seconds) > 60
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'A message has waited {{ $value | humanizeDuration }} in the {{ $labels.queue }} queue'
          action: Add parsers for `parse`. For `store` and `events` check PostgreSQL, and for `inbox` the fetchers' CPU.
