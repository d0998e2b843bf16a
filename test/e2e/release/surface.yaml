routes:
  POST /api/jobs:
    (is): 'createJob, needs:'
    header Idempotency-Key: string
    (body):
      application/json: &a19
        (is): needs:, object
        urls: &a1
          (is): array
          '[]': string
        sitemaps: *a1
        name: string
        priority: number
        open: boolean
        request: &a11
          (is): needs:, object
          method: '"DELETE", "GET", "HEAD", "OPTIONS", "PATCH", "POST", "PUT", string'
          body: null, string
          userAgent: string
          headers: &a2
            (is): needs:, object
            '*': string
          cookies: *a2
          timeoutMs: number
          retries: number
          backoffMs: number
          maxBytes: number
          encoding: null, string
          proxies: *a1
          auth:
            (is): needs:clientId+clientSecret+tokenUrl+type, needs:fields+loginUrl+type, needs:token+type, needs:type+username, null, object
            type: '"basic", "bearer", "form", "oauth2", string'
            username: string
            password: string
            token: string
            tokenUrl: string
            clientId: string
            clientSecret: string
            scope: string
            params: *a2
            clientAuth: '"auto", "basic", "body", string'
            loginUrl: string
            fields: *a2
            loggedOutText: string
            trustOrigins: *a1
          tls:
            (is): needs:, null, object
            ca: string
            pins: *a1
          shareWithDevices: boolean
          render:
            (is): boolean, needs:, object
            waitFor: number, string
            actions:
              (is): array
              '[]':
                (is): needs:click, needs:fill+value, needs:press, needs:scroll, needs:wait, object
                click: string
                times: number
                optional: boolean
                fill: string
                value: string
                press: string
                on: string
                scroll: number, string
                wait: number, string
            screenshot: '"viewport", false, true'
            load:
              (is): array
              '[]': '"fonts", "images", "media", string'
            viewport:
              (is): needs:height+width, object
              width: number
              height: number
        politeness: &a12
          (is): needs:, object
          delayMs: number
          concurrency: number
          robots: boolean
        follow:
          (is): needs:, object
          selector: string
          next: string
          scope: '"any", "domain", "host", string'
          include: *a1
          exclude: *a1
          maxDepth: number
          maxPages: number
        prepare: &a13
          (is): array
          '[]':
            (is): needs:absoluteUrls, needs:addClass+name, needs:append+html, needs:html+prepend, needs:name+removeAttr, needs:name+setAttr+value, needs:pattern+replaceText+with, needs:remove, needs:setHtml+value, needs:setText+value, needs:unwrap, needs:with+wrap, needs:xslt, object
            remove: string
            unwrap: string
            wrap: string
            with: string
            setAttr: string
            name: string
            value: string
            removeAttr: string
            addClass: string
            setText: string
            setHtml: string
            append: string
            html: string
            prepend: string
            replaceText: string
            pattern: string
            absoluteUrls: boolean
            xslt: string
        extract: &a14
          (is): array, needs:fields, object
          match: &a3
            (is): array, string
            '[]': string
          each: &a4
            (is): needs:, object, string
            css: *a3
            xpath: *a3
            json: *a3
          fields: &a5
            (is): needs:, object
            '*':
              (is): needs:, object, string
              css: *a3
              xpath: *a3
              json: *a3
              pick: '"all", "first", "last", number, string'
              attr: string
              get: '"attrs", "comments", "count", "exists", "html", "markdown", "outerHtml", "ownText", "table", "text", string'
              fields: ''
              regex: string
              type: '"date", "integer", "json", "number", "price", "string", "url", string'
              locale: string
              default: ''
              required: boolean
          '[]':
            (is): needs:fields, object
            match: *a3
            each: *a4
            fields: *a5
        xml: &a15
          (is): needs:, object
          namespaces: *a2
          dtd: null, string
          xsd: null, string
        outputs: &a16
          (is): array
          '[]': '"article", "audit", "comments", "feed", "html", "jsonld", "links", "markdown", "metadata", "microdata", "tables", "text", string'
        keepBody: boolean
        webhook: &a17
          (is): needs:url, object
          url: string
          secret: string
    (202): &a9
      application/json: &a7
        (is): object
        id: always, string
        name: always, null, string
        state: '"cancelled", "completed", "paused", "running", always, string'
        priority: always, number
        open: always, boolean
        counts:
          (is): always, object
          total: always, number
          pending: always, number
          succeeded: always, number
          failed: always, number
          skipped: always, number
        waitingOn: always, null, string
        limitsReached:
          (is): always, array
          '[]': '"maxDepth", "maxPages", string'
        errors: &a6
          (is): always, object
          '*': number
        fillRates: *a6
        sourceId: always, null, string
        scheduleId: always, null, string
        changes:
          (is): always, null, object
          new: always, number
          changed: always, number
          same: always, number
          gone: always, number
        webhooks:
          (is): always, array
          '[]':
            (is): object
            id: always, string
            type: '"changes.found", "health.alert", "job.finished", always, string'
            state: '"delivered", "failed", "pending", always, string'
            attempts:
              (is): always, array
              '[]':
                (is): object
                at: always, string
                status: always, null, number
                error: always, null, string
                durationMs: always, number
            nextAttemptAt: always, null, string
        createdAt: always, string
        finishedAt: always, null, string
        spec: &a10
          (is): always, object
          '*': ''
    (default): &a8
      application/json:
        (is): object
        error:
          (is): always, object
          code: always, string
          message: always, string
          issues:
            (is): array
            '[]':
              (is): object
              path: always, string
              message: always, string
  GET /api/jobs:
    (is): 'listJobs, needs:'
    query limit: number
    query cursor: string
    query state: '"cancelled", "completed", "paused", "running", string'
    (200):
      application/json:
        (is): object
        jobs:
          (is): always, array
          '[]': *a7
        nextCursor: always, null, string
    (default): *a8
  GET /api/jobs/{id}:
    (is): getJob, needs:id
    path id: string
    (200): *a9
    (default): *a8
  DELETE /api/jobs/{id}:
    (is): deleteJob, needs:id
    path id: string
    (204): ''
    (default): *a8
  POST /api/jobs/{id}/close:
    (is): closeJob, needs:id
    path id: string
    (200): *a9
    (default): *a8
  POST /api/jobs/{id}/pause:
    (is): needs:id, pauseJob
    path id: string
    (200): *a9
    (default): *a8
  POST /api/jobs/{id}/resume:
    (is): needs:id, resumeJob
    path id: string
    (200): *a9
    (default): *a8
  POST /api/jobs/{id}/cancel:
    (is): cancelJob, needs:id
    path id: string
    (200): *a9
    (default): *a8
  POST /api/jobs/{id}/retry:
    (is): needs:id, retryJob
    path id: string
    (200): *a9
    (default): *a8
  POST /api/jobs/{id}/urls:
    (is): addUrls, needs:id
    path id: string
    (body):
      text/plain: string
      text/csv: string
      text/tab-separated-values: string
      application/x-ndjson: string
    (200):
      application/json:
        (is): object
        added: always, number
        duplicates: always, number
        rejected:
          (is): always, array
          '[]':
            (is): object
            line: always, number
            reason: always, string
        rejectedCount: always, number
    (default): *a8
  GET /api/jobs/{id}/results:
    (is): listResults, needs:id
    path id: string
    query limit: number
    query cursor: string
    query outcome: '"failed", "skipped", "succeeded", string'
    query changed: string
    query format: '"csv", "json", "ndjson", "warc", string'
    query bom: string
    (200):
      application/json:
        (is): object
        results:
          (is): always, array
          '[]': &a18
            (is): object
            url: always, string
            finalUrl: always, string
            outcome: '"failed", "skipped", "succeeded", always, string'
            status: always, null, number
            contentType: always, null, string
            depth: always, number
            attempts: always, number
            fetchedAt: always, null, string
            durationMs: always, null, number
            bytes: always, number
            worker: always, null, string
            data: always
            outputs: *a10
            warnings: &a20
              (is): always, array
              '[]': string
            change:
              (is): always, null, object
              kind: '"changed", "gone", "new", "same", always, string'
              fields:
                (is): always, object
                '*':
                  (is): object
                  from: always
                  to: always
            error:
              (is): always, null, object
              code: '"auth", "blocked_address", "cancelled", "connection", "dns", "duplicate", "gone", "http_status", "out_of_scope", "parse", "protocol", "proxy", "render", "required_field", "robots", "timeout", "tls", "too_large", "too_many_redirects", "truncated", "unsupported_type", "worker_lost", always, string'
              message: always, string
        nextCursor: always, null, string
      application/x-ndjson: string
      text/csv: string
      application/warc: string
    (default): *a8
  GET /api/jobs/{id}/events:
    (is): followJob, needs:id
    path id: string
    query results: string
    header Last-Event-ID: string
    (200):
      text/event-stream: string
    (default): *a8
  POST /api/scrape:
    (is): needs:, scrape
    header Idempotency-Key: string
    (body):
      application/json:
        (is): needs:url, object
        url: string
        name: string
        priority: number
        request: *a11
        politeness: *a12
        prepare: *a13
        extract: *a14
        xml: *a15
        outputs: *a16
        keepBody: boolean
        webhook: *a17
    (200):
      application/json: *a18
    (202): *a9
    (default): *a8
  GET /api/jobs/{id}/body:
    (is): getBody, needs:id+url
    path id: string
    query url: string
    (200):
      application/octet-stream: string
    (default): *a8
  GET /api/jobs/{id}/screenshot:
    (is): getScreenshot, needs:id+url
    path id: string
    query url: string
    (200):
      image/png: string
    (default): *a8
  POST /api/jobs/{id}/reextract:
    (is): needs:id, reextractJob
    path id: string
    (body):
      application/json:
        (is): needs:, object
        name: string
        priority: number
        webhook: *a17
        prepare: *a13
        extract: *a14
        xml: *a15
        outputs: *a16
    (202): *a9
    (default): *a8
  POST /api/schedules:
    (is): 'createSchedule, needs:'
    (body):
      application/json:
        (is): needs:job, object
        job: *a19
        cron: string
        timezone: string
        everyMs: number
    (201): &a22
      application/json: &a21
        (is): object
        id: always, string
        name: always, null, string
        state: '"active", "paused", always, string'
        cron: always, null, string
        timezone: always, null, string
        everyMs: always, null, number
        nextRunAt: always, null, string
        skippedTicks: always, number
        problem: always, null, string
        runs: *a20
        createdAt: always, string
        job: *a10
    (default): *a8
  GET /api/schedules:
    (is): 'listSchedules, needs:'
    query limit: number
    query cursor: string
    (200):
      application/json:
        (is): object
        schedules:
          (is): always, array
          '[]': *a21
        nextCursor: always, null, string
    (default): *a8
  GET /api/schedules/{id}:
    (is): getSchedule, needs:id
    path id: string
    (200): *a22
    (default): *a8
  DELETE /api/schedules/{id}:
    (is): deleteSchedule, needs:id
    path id: string
    (204): ''
    (default): *a8
  POST /api/schedules/{id}/run:
    (is): needs:id, runSchedule
    path id: string
    (202): *a9
    (default): *a8
  POST /api/schedules/{id}/pause:
    (is): needs:id, pauseSchedule
    path id: string
    (200): *a22
    (default): *a8
  POST /api/schedules/{id}/resume:
    (is): needs:id, resumeSchedule
    path id: string
    (200): *a22
    (default): *a8
  POST /api/extract:
    (is): 'extract, needs:'
    (body):
      application/json:
        (is): needs:body, object
        body: string
        contentType: null, string
        url: string
        prepare: *a13
        extract: *a14
        xml: *a15
        outputs: *a16
    (200):
      application/json:
        (is): object
        data: always
        outputs: *a10
        warnings: *a20
    (default): *a8
  GET /api/workers:
    (is): 'listWorkers, needs:'
    (200):
      application/json:
        (is): object
        workers:
          (is): always, array
          '[]':
            (is): object
            id: always, string
            role: '"api", "coordinator", "fetcher", "parser", "renderer", "store", always, string'
            remote: always, boolean
            state: '"alive", "dead", "draining", always, string'
            capacity: always, number
            load: always, number
            pages: always, number
            successRate: always, null, number
            meanResponseMs: always, null, number
            memoryBytes: always, null, number
            cpuPercent: always, null, number
            startedAt: always, string
            lastSeenAt: always, string
    (default): *a8
  GET /api/hosts:
    (is): 'listHosts, needs:'
    query limit: number
    (200):
      application/json:
        (is): object
        hosts:
          (is): always, array
          '[]':
            (is): object
            host: always, string
            state: '"active", "idle", "resting", "slowed", "waiting", always, string'
            waitingOn: always, null, string
            delayMs: always, number
            concurrency: always, null, number
            slotsInUse: always, number
            crawlDelayMs: always, number
            slowdownMs: always, number
            meanResponseMs: always, null, number
            failuresInARow: always, number
            nextRequestAt: always, string
    (default): *a8
  GET /api/stats:
    (is): 'getStats, needs:'
    query windowSeconds: number
    (200):
      application/json:
        (is): object
        windowSeconds: always, number
        pages:
          (is): always, object
          succeeded: always, number
          failed: always, number
          skipped: always, number
        pagesPerSecond: always, number
        successRate: always, null, number
        meanResponseMs: always, null, number
        p95ResponseMs: always, null, number
        errors: *a6
        jobs:
          (is): always, object
          running: always, number
          paused: always, number
        pendingUrls: always, number
        workers: *a6
        warnings: *a20
    (default): *a8
  GET /api/stats/timeline:
    (is): 'getTimeline, needs:'
    query jobId: string
    (200):
      application/json:
        (is): object
        stepSeconds: always, number
        steps:
          (is): always, array
          '[]':
            (is): object
            at: always, string
            seconds: always, number
            succeeded: always, number
            failed: always, number
    (default): *a8
  POST /api/work/request:
    (is): needs:, requestWork
    (body):
      application/json:
        (is): needs:device_id, object
        device_id: string
        capabilities:
          (is): needs:, object
          concurrent_requests: number
          paced_formats: &a25
            (is): array
            '[]': number
        wait: number
        pulse:
          (is): needs:clock_ms+vitals, object
          clock_ms: number
          vitals: &a24
            (is): needs:capacity+cpuPercent+load+meanResponseMs+memoryBytes+pages+successRate, object
            capacity: number
            load: number
            pages: number
            successRate: null, number
            meanResponseMs: null, number
            memoryBytes: null, number
            cpuPercent: null, number
    (200):
      application/json:
        (is): object
        id: always, string
        urls: *a20
        priority: always, number
        configuration:
          (is): always, object
          userAgent: always, string
          headers:
            (is): always, object
            '*': string
          timeout: always, number
          retryCount: always, number
          delayBetweenRequests: always, number
        estimated_duration: always, number
    (204): ''
    (429): ''
    (default): *a8
  POST /api/work/submit:
    (is): needs:, submitWork
    (body):
      application/json:
        (is): needs:batch_id+device_id+results, needs:device_id+slices, object
        device_id: string
        batch_id: string
        results:
          (is): array
          '[]':
            (is): needs:status_code+url, object
            url: string
            status_code: number
            data: null, string
            error: null, string
            timestamp: null, number, string
            processing_time: null, number
            headers:
              (is): needs:, null, object
              '*':
                (is): array, number, string
                '[]': string
            final_url: null, string
        logs: &a23
          (is): array
          '[]':
            (is): needs:level+message, object
            level: string
            message: string
            context:
              (is): needs:, object
              '*': ''
        slices:
          (is): array
          '[]':
            (is): needs:pages+release, object
            release:
              (is): needs:host+leaseId+robots+session, object
              leaseId: number
              host:
                (is): needs:failuresInARow+lastFailure+lastRequestAgoMs+medianLatencyMs+retryAfterMs+served+throttled, object
                lastRequestAgoMs: null, number
                served: number
                failuresInARow: number
                lastFailure:
                  (is): needs:code+message, null, object
                  code: '"auth", "blocked_address", "cancelled", "connection", "dns", "duplicate", "gone", "http_status", "out_of_scope", "parse", "protocol", "proxy", "render", "required_field", "robots", "timeout", "tls", "too_large", "too_many_redirects", "truncated", "unsupported_type", "worker_lost", string'
                  message: string
                throttled: boolean
                retryAfterMs: number
                medianLatencyMs: null, number
              robots:
                (is): needs:, object
                '*':
                  (is): needs:crawlDelayMs+rules, object
                  rules:
                    (is): array
                    '[]': array
                  crawlDelayMs: number
              session:
                (is): array
                '[]':
                  (is): needs:key+site+value, object
                  site: string
                  key: string
                  value: null, string
            pages:
              (is): array
              '[]':
                (is): needs:asSpecified+durationMs+fetchedAt+finalUrl+hops+index+kind+status, needs:body+bytes+coding+durationMs+fetchedAt+finalUrl+headers+hops+index+isSitemap+kind+status, needs:code+durationMs+fetchedAt+finalUrl+index+kind+message+retryable+status, object
                index: number
                finalUrl: string
                status: null, number
                fetchedAt: string
                durationMs: number
                kind: '"failure", "redirect", "response", string'
                isSitemap: boolean
                headers: *a2
                body: string
                coding: '"br", "gzip", "identity", string'
                bytes: number
                hops: number
                screenshot: string
                asSpecified: boolean
                code: '"auth", "blocked_address", "cancelled", "connection", "dns", "duplicate", "gone", "http_status", "out_of_scope", "parse", "protocol", "proxy", "render", "required_field", "robots", "timeout", "tls", "too_large", "too_many_redirects", "truncated", "unsupported_type", "worker_lost", string'
                message: string
                retryable: boolean
                retryAfterMs: number
                contentType: null, string
    (200):
      application/json:
        (is): object
        accepted: always, number
    (404): ''
    (default): *a8
  POST /api/work/heartbeat:
    (is): needs:, renewWork
    (body):
      application/json:
        (is): needs:device_id, object
        device_id: string
        batch_ids: *a1
        logs: *a23
        pulse:
          (is): needs:clock_ms+lease_ids+phase+vitals, object
          clock_ms: number
          vitals: *a24
          phase: '"draining", "left", "working", string'
          lease_ids: *a25
    (200):
      application/json:
        (is): object
        renewed: *a20
        lost: *a20
    (default): *a8
  GET /: ''
  GET /healthz: ''
  GET /readyz: ''
metrics:
  longline_pages_total:
    (is): counter
    outcome: ''
  longline_errors_total:
    (is): counter
    code: ''
  longline_retries_total: counter
  longline_batches_reassigned_total: counter
  longline_responses_total:
    (is): counter
    class: ''
  longline_fetched_bytes_total: counter
  longline_fetch_duration_seconds: histogram
  longline_parse_duration_seconds: histogram
  longline_lease_duration_seconds: histogram
  longline_store_duration_seconds: histogram
  process_cpu_user_seconds_total: counter
  process_cpu_system_seconds_total: counter
  process_cpu_seconds_total: counter
  process_start_time_seconds: gauge
  process_resident_memory_bytes: gauge
  process_virtual_memory_bytes: gauge
  process_heap_bytes: gauge
  process_open_fds: gauge
  process_max_fds: gauge
  longline_workers: &a26
    (is): gauge
    role: ''
  longline_worker_capacity: *a26
  longline_worker_load: *a26
  longline_jobs: &a27
    (is): gauge
    state: ''
  longline_frontier_urls: *a27
  longline_leased_urls:
    (is): gauge
    stage: ''
  longline_ready_requests: *a26
  longline_queue_jobs:
    (is): gauge
    queue: ''
    state: ''
  longline_queue_age_seconds:
    (is): gauge
    queue: ''
  longline_fetch_duration_seconds_bucket: &a28
    le: ''
  longline_parse_duration_seconds_bucket: *a28
  longline_lease_duration_seconds_bucket: *a28
  longline_store_duration_seconds_bucket: *a28
commands:
  (is): 'needs:'
  --version: -V, switch
  --help: -h, switch
  up:
    (is): 'needs:'
    --help: -h, switch
  demo:
    (is): 'needs:'
    --format: '"csv", "json", "ndjson", "warc", takes a value'
    --out: -o, takes a value
    --items: switch
    --bom: switch
    --help: -h, switch
  scrape:
    (is): 'needs:'
    --spec: takes a value
    --urls-file: takes a value
    --urls-encoding: takes a value
    --sitemap: takes a value
    --name: takes a value
    --priority: takes a value
    --keep-body: switch
    --field: takes a value
    --each: takes a value
    --output: takes a value
    --follow: switch
    --links: takes a value
    --next: takes a value
    --depth: takes a value
    --max-pages: takes a value
    --scope: takes a value
    --include: takes a value
    --exclude: takes a value
    --delay-ms: takes a value
    --concurrency: takes a value
    --ignore-robots: switch
    --header: -H, takes a value
    --user-agent: takes a value
    --timeout-ms: takes a value
    --retries: takes a value
    --proxy: takes a value
    --render: switch
    --format: '"csv", "json", "ndjson", "warc", takes a value'
    --out: -o, takes a value
    --items: switch
    --bom: switch
    --help: -h, switch
    argument 1: repeats
  submit:
    (is): 'needs:'
    --spec: takes a value
    --urls-file: takes a value
    --urls-encoding: takes a value
    --sitemap: takes a value
    --name: takes a value
    --priority: takes a value
    --keep-body: switch
    --field: takes a value
    --each: takes a value
    --output: takes a value
    --follow: switch
    --links: takes a value
    --next: takes a value
    --depth: takes a value
    --max-pages: takes a value
    --scope: takes a value
    --include: takes a value
    --exclude: takes a value
    --delay-ms: takes a value
    --concurrency: takes a value
    --ignore-robots: switch
    --header: -H, takes a value
    --user-agent: takes a value
    --timeout-ms: takes a value
    --retries: takes a value
    --proxy: takes a value
    --render: switch
    --wait: switch
    --help: -h, switch
    argument 1: repeats
  status:
    (is): 'needs:'
    --show-devices: switch
    --show-hosts: switch
    --show-metrics: switch
    --state: '"cancelled", "completed", "paused", "running", takes a value'
    --limit: takes a value
    --json: switch
    --help: -h, switch
    argument 1: ''
  results:
    (is): needs:argument 1
    --format: '"csv", "json", "ndjson", "warc", takes a value'
    --out: -o, takes a value
    --items: switch
    --bom: switch
    --outcome: '"failed", "skipped", "succeeded", takes a value'
    --changed: switch
    --follow: -f, switch
    --help: -h, switch
    argument 1: ''
  reextract:
    (is): needs:argument 1
    --spec: takes a value
    --name: takes a value
    --priority: takes a value
    --field: takes a value
    --each: takes a value
    --output: takes a value
    --wait: switch
    --help: -h, switch
    argument 1: ''
  pause: &a29
    (is): needs:argument 1
    --help: -h, switch
    argument 1: ''
  resume: *a29
  cancel: *a29
  retry: *a29
  close: *a29
  delete: *a29
  schedule:
    (is): 'needs:'
    --help: -h, switch
    add:
      (is): 'needs:'
      --spec: takes a value
      --urls-file: takes a value
      --urls-encoding: takes a value
      --sitemap: takes a value
      --name: takes a value
      --priority: takes a value
      --keep-body: switch
      --field: takes a value
      --each: takes a value
      --output: takes a value
      --follow: switch
      --links: takes a value
      --next: takes a value
      --depth: takes a value
      --max-pages: takes a value
      --scope: takes a value
      --include: takes a value
      --exclude: takes a value
      --delay-ms: takes a value
      --concurrency: takes a value
      --ignore-robots: switch
      --header: -H, takes a value
      --user-agent: takes a value
      --timeout-ms: takes a value
      --retries: takes a value
      --proxy: takes a value
      --render: switch
      --every: takes a value
      --cron: takes a value
      --timezone: takes a value
      --help: -h, switch
      argument 1: repeats
    list:
      (is): 'needs:'
      --json: switch
      --help: -h, switch
    show:
      (is): needs:argument 1
      --json: switch
      --help: -h, switch
      argument 1: ''
    run:
      (is): needs:argument 1
      --wait: switch
      --help: -h, switch
      argument 1: ''
    pause: *a29
    resume: *a29
    delete: *a29
  serve:
    (is): needs:argument 1
    --help: -h, switch
    argument 1: '"api", "coordinator", "fetcher", "parser", "renderer", "store"'
  worker:
    (is): 'needs:'
    --coordinator-url: takes a value
    --max-concurrent: takes a value
    --device-id: takes a value
    --help: -h, switch
  extract:
    (is): needs:argument 1
    --spec: takes a value
    --field: takes a value
    --each: takes a value
    --output: takes a value
    --format: '"csv", "json", "ndjson", takes a value'
    --out: -o, takes a value
    --url: takes a value
    --content-type: takes a value
    --help: -h, switch
    argument 1: ''
settings:
  DATABASE_URL: ''
  HOST: ''
  LOG_LEVEL: ''
  LONGLINE_ALLOW_PRIVATE: ''
  LONGLINE_API_KEY: ''
  LONGLINE_API_KEYS: ''
  LONGLINE_BODY_RETENTION_DAYS: ''
  LONGLINE_BROWSER_PATH: ''
  LONGLINE_BROWSER_URL: ''
  LONGLINE_DATA_DIR: ''
  LONGLINE_DRAIN_MS: ''
  LONGLINE_FETCH_CONCURRENCY: ''
  LONGLINE_JOB_RETENTION_DAYS: ''
  LONGLINE_LEASE_MS: ''
  LONGLINE_MAX_BODY_BYTES: ''
  LONGLINE_MAX_HOST_CONCURRENCY: ''
  LONGLINE_MIN_DELAY_MS: ''
  LONGLINE_NAMESPACE: ''
  LONGLINE_PARSER_THREADS: ''
  LONGLINE_PARSE_MEMORY_MB: ''
  LONGLINE_PARSE_TIMEOUT_MS: ''
  LONGLINE_PUSHGATEWAY_URL: ''
  LONGLINE_PUSH_INTERVAL_MS: ''
  LONGLINE_QUEUE: ''
  LONGLINE_RATE_LIMIT_PER_MINUTE: ''
  LONGLINE_RENDER_CONCURRENCY: ''
  LONGLINE_SECRET_KEY: ''
  LONGLINE_TLS_CERT_FILE: ''
  LONGLINE_TLS_KEY_FILE: ''
  LONGLINE_URL: ''
  LONGLINE_WORKER_KEYS: ''
  LONGLINE_WORKER_RETENTION_DAYS: ''
  METRICS_HOST: ''
  METRICS_PORT: ''
  PORT: ''
  REDIS_URL: ''
exports:
  (is): typed for older resolvers
  entries: ., ./package.json
  values:
    LonglineClient: function
    LonglineError: function
    extract: function
  types:
    LonglineClient:
      (is): 'needs:'
      (argument 1): &a63
        (is): 'needs:'
        url: string
        apiKey: string
      (returns):
        schedules:
          (is): always
          create:
            (is): always, needs:argument 1
            (argument 1):
              (is): needs:job
              job: &a41
                (is): 'needs:'
                keepBody: false, true
                webhook: &a53
                  (is): needs:url
                  url: string
                  secret: string
                prepare: &a49
                  '[]':
                    (is): needs:absoluteUrls, needs:addClass+name, needs:append+html, needs:html+prepend, needs:name+removeAttr, needs:name+setAttr+value, needs:pattern+replaceText+with, needs:remove, needs:setHtml+value, needs:setText+value, needs:unwrap, needs:with+wrap, needs:xslt
                    remove: string
                    unwrap: string
                    wrap: string
                    with: string
                    setAttr: string
                    name: string
                    value: string
                    removeAttr: string
                    addClass: string
                    setText: string
                    setHtml: string
                    append: string
                    html: string
                    prepend: string
                    replaceText: string
                    pattern: string
                    absoluteUrls: false, true
                    xslt: string
                extract: &a50
                  (is): needs:fields
                  fields: &a31
                    (is): 'needs:'
                    '*':
                      (is): needs:, string
                      pick: '"all", "first", "last", number'
                      attr: string
                      get: '"attrs", "comments", "count", "exists", "html", "markdown", "outerHtml", "ownText", "table", "text"'
                      fields: ''
                      regex: string
                      type: '"date", "integer", "json", "number", "price", "string", "url"'
                      locale: string
                      default: unknown
                      required: false, true
                      css: &a30
                        (is): string
                        '[]': string
                      xpath: *a30
                      json: *a30
                  match: *a30
                  each: &a32
                    (is): needs:, string
                    css: *a30
                    xpath: *a30
                    json: *a30
                  '[]':
                    (is): needs:fields
                    fields: *a31
                    match: *a30
                    each: *a32
                xml: &a51
                  (is): 'needs:'
                  namespaces: &a33
                    (is): 'needs:'
                    '*': string
                  dtd: null, string
                  xsd: null, string
                outputs: &a52
                  '[]': '"article", "audit", "comments", "feed", "html", "jsonld", "links", "markdown", "metadata", "microdata", "tables", "text"'
                name: string
                priority: number
                open: false, true
                request: &a60
                  (is): 'needs:'
                  method: '"DELETE", "GET", "HEAD", "OPTIONS", "PATCH", "POST", "PUT"'
                  body: null, string
                  userAgent: string
                  headers: *a33
                  cookies: *a33
                  timeoutMs: number
                  retries: number
                  backoffMs: number
                  maxBytes: number
                  encoding: null, string
                  proxies: &a34
                    '[]': string
                  auth:
                    (is): needs:clientId+clientSecret+tokenUrl+type, needs:fields+loginUrl+type, needs:token+type, needs:type+username, null
                    type: '"basic", "bearer", "form", "oauth2"'
                    username: string
                    password: string
                    token: string
                    tokenUrl: string
                    clientId: string
                    clientSecret: string
                    scope: string
                    params: *a33
                    clientAuth: '"auto", "basic", "body"'
                    loginUrl: string
                    fields: *a33
                    loggedOutText: string
                    trustOrigins: *a34
                  tls:
                    (is): needs:, null
                    ca: string
                    pins: *a34
                  shareWithDevices: false, true
                  render:
                    (is): false, needs:, true
                    waitFor: number, string
                    actions:
                      '[]':
                        (is): needs:click, needs:fill+value, needs:press, needs:scroll, needs:wait
                        click: string
                        times: number
                        optional: false, true
                        fill: string
                        value: string
                        press: string
                        on: string
                        scroll: number, string
                        wait: number, string
                    screenshot: '"viewport", false, true'
                    load:
                      '[]': '"fonts", "images", "media"'
                    viewport:
                      (is): needs:height+width
                      width: number
                      height: number
                politeness: &a61
                  (is): 'needs:'
                  delayMs: number
                  concurrency: number
                  robots: false, true
                follow:
                  (is): 'needs:'
                  selector: string
                  next: string
                  scope: '"any", "domain", "host"'
                  include: *a34
                  exclude: *a34
                  maxDepth: number
                  maxPages: number
                urls: *a34
                sitemaps: *a34
              cron: string
              timezone: string
              everyMs: number
            (argument 2): &a35
              (is): 'needs:'
              signal: &a37
                <AbortSignal>: ''
            (returns): &a36
              <Promise>:
                id: always, string
                name: always, null, string
                state: '"active", "paused", always'
                cron: always, null, string
                timezone: always, null, string
                everyMs: always, null, number
                nextRunAt: always, null, string
                skippedTicks: always, number
                problem: always, null, string
                runs: &a46
                  (is): always
                  '[]': string
                createdAt: always, string
                job: &a39
                  (is): always
                  '*': unknown
          get: &a40
            (is): always, needs:argument 1
            (argument 1): string
            (argument 2): *a35
            (returns): *a36
          list:
            (is): 'always, needs:'
            (argument 1):
              (is): 'needs:'
              signal: *a37
              limit: number
              cursor: string
            (returns):
              <Promise>:
                schedules: always
                nextCursor: always, null, string
          run: &a43
            (is): always, needs:argument 1
            (argument 1): string
            (argument 2): *a35
            (returns): &a42
              <Promise>: &a44
                id: always, string
                name: always, null, string
                state: '"cancelled", "completed", "paused", "running", always'
                priority: always, number
                open: always, false, true
                counts: &a54
                  (is): always
                  total: always, number
                  pending: always, number
                  succeeded: always, number
                  failed: always, number
                  skipped: always, number
                waitingOn: always, null, string
                limitsReached: &a55
                  (is): always
                  '[]': '"maxDepth", "maxPages"'
                errors: &a38
                  (is): always
                  '*': number
                fillRates: *a38
                sourceId: always, null, string
                scheduleId: always, null, string
                changes: &a56
                  (is): always, null
                  new: always, number
                  changed: always, number
                  same: always, number
                  gone: always, number
                webhooks: &a57
                  (is): always
                  '[]':
                    id: always, string
                    type: '"changes.found", "health.alert", "job.finished", always'
                    state: '"delivered", "failed", "pending", always'
                    attempts:
                      (is): always
                      '[]':
                        at: always, string
                        status: always, null, number
                        error: always, null, string
                        durationMs: always, number
                    nextAttemptAt: always, null, string
                createdAt: always, string
                finishedAt: always, null, string
                spec: *a39
          pause: *a40
          resume: *a40
          delete: &a45
            (is): always, needs:argument 1
            (argument 1): string
            (argument 2): *a35
            (returns):
              <Promise>: void
        create:
          (is): always, needs:argument 1
          (argument 1): *a41
          (argument 2):
            (is): 'needs:'
            signal: *a37
            idempotencyKey: string
          (returns): *a42
        get: *a43
        list:
          (is): 'always, needs:'
          (argument 1):
            (is): 'needs:'
            signal: *a37
            limit: number
            cursor: string
            state: '"cancelled", "completed", "paused", "running"'
          (returns):
            <Promise>:
              jobs:
                (is): always
                '[]': *a44
              nextCursor: always, null, string
        pause: *a43
        resume: *a43
        cancel: *a43
        retry: *a43
        close: *a43
        delete: *a45
        addUrls:
          (is): always, needs:argument 1+argument 2
          (argument 1): string
          (argument 2):
            (is): string
            '[]': string
            <Uint8Array>: ''
            <AsyncIterable>: &a47
              <Uint8Array>: ''
          (argument 3):
            (is): 'needs:'
            signal: *a37
            contentType: string
          (returns):
            <Promise>: &a68
              added: always, number
              duplicates: always, number
              rejected:
                (is): always
                '[]':
                  line: always, number
                  reason: always, string
              rejectedCount: always, number
        results:
          (is): always, needs:argument 1
          (argument 1): string
          (argument 2):
            (is): 'needs:'
            outcome: '"failed", "skipped", "succeeded"'
            changed: false, true
            signal: *a37
            follow: false, true
          (returns):
            <AsyncGenerator>: &a62
              url: always, string
              finalUrl: always, string
              outcome: '"failed", "skipped", "succeeded", always'
              status: always, null, number
              contentType: always, null, string
              depth: always, number
              attempts: always, number
              fetchedAt: always, null, string
              durationMs: always, null, number
              bytes: always, number
              worker: always, null, string
              data: always, unknown
              outputs: *a39
              warnings: *a46
              change: &a58
                (is): always, null
                kind: '"changed", "gone", "new", "same", always'
                fields:
                  (is): always
                  '*':
                    from: always, unknown
                    to: always, unknown
              error: &a59
                (is): always, null
                code: '"auth", "blocked_address", "cancelled", "connection", "dns", "duplicate", "gone", "http_status", "out_of_scope", "parse", "protocol", "proxy", "render", "required_field", "robots", "timeout", "tls", "too_large", "too_many_redirects", "truncated", "unsupported_type", "worker_lost", always'
                message: always, string
        csv:
          (is): always, needs:argument 1
          (argument 1): string
          (argument 2):
            (is): 'needs:'
            outcome: '"failed", "skipped", "succeeded"'
            changed: false, true
            signal: *a37
            bom: false, true
          (returns):
            <AsyncIterable>: string
        warc:
          (is): always, needs:argument 1
          (argument 1): string
          (argument 2):
            (is): 'needs:'
            outcome: '"failed", "skipped", "succeeded"'
            changed: false, true
            signal: *a37
          (returns):
            <AsyncIterable>: *a47
        body: &a48
          (is): always, needs:argument 1+argument 2
          (argument 1): string
          (argument 2): string
          (argument 3): *a35
          (returns):
            <Promise>: *a47
        screenshot: *a48
        reextract:
          (is): always, needs:argument 1+argument 2
          (argument 1): string
          (argument 2):
            (is): 'needs:'
            prepare: *a49
            extract: *a50
            xml: *a51
            outputs: *a52
            name: string
            priority: number
            webhook: *a53
          (argument 3): *a35
          (returns): *a42
        events:
          (is): always, needs:argument 1
          (argument 1): string
          (argument 2):
            (is): 'needs:'
            signal: *a37
            results: false, true
          (returns):
            <AsyncIterable>: &a65
              type: '"end", "progress", "result", always'
              job:
                (is): always
                id: always, string
                name: always, null, string
                state: '"cancelled", "completed", "paused", "running", always'
                priority: always, number
                open: always, false, true
                counts: *a54
                waitingOn: always, null, string
                limitsReached: *a55
                errors: *a38
                fillRates: *a38
                sourceId: always, null, string
                scheduleId: always, null, string
                changes: *a56
                webhooks: *a57
                createdAt: always, string
                finishedAt: always, null, string
                spec: *a39
              result:
                (is): always
                url: always, string
                finalUrl: always, string
                outcome: '"failed", "skipped", "succeeded", always'
                status: always, null, number
                contentType: always, null, string
                depth: always, number
                attempts: always, number
                fetchedAt: always, null, string
                durationMs: always, null, number
                bytes: always, number
                worker: always, null, string
                data: always, unknown
                outputs: *a39
                warnings: *a46
                change: *a58
                error: *a59
        wait:
          (is): always, needs:argument 1
          (argument 1): string
          (argument 2):
            (is): 'needs:'
            signal: *a37
            onProgress:
              (argument 1): *a44
              (returns): void
          (returns): *a42
        scrape:
          (is): always, needs:argument 1
          (argument 1): &a66
            (is): needs:url
            keepBody: false, true
            webhook: *a53
            prepare: *a49
            extract: *a50
            xml: *a51
            outputs: *a52
            name: string
            priority: number
            request: *a60
            politeness: *a61
            url: string
          (argument 2): *a35
          (returns):
            <Promise>: *a62
        extract:
          (is): always, needs:argument 1
          (argument 1):
            (is): needs:body
            prepare: *a49
            extract: ''
            xml: *a51
            outputs: *a52
            body: string
            contentType: string
            url: string
          (argument 2): *a35
          (returns):
            <Promise>:
              outputs: *a39
              data: always, unknown
              warnings: *a46
        workers:
          (is): 'always, needs:'
          (argument 1): *a35
          (returns):
            <Promise>:
              '[]': &a69
                id: always, string
                role: '"api", "coordinator", "fetcher", "parser", "renderer", "store", always'
                remote: always, false, true
                state: '"alive", "dead", "draining", always'
                capacity: always, number
                load: always, number
                pages: always, number
                successRate: always, null, number
                meanResponseMs: always, null, number
                memoryBytes: always, null, number
                cpuPercent: always, null, number
                startedAt: always, string
                lastSeenAt: always, string
        hosts:
          (is): 'always, needs:'
          (argument 1): *a35
          (returns):
            <Promise>:
              '[]': &a64
                host: always, string
                state: '"active", "idle", "resting", "slowed", "waiting", always'
                waitingOn: always, null, string
                delayMs: always, number
                concurrency: always, null, number
                slotsInUse: always, number
                crawlDelayMs: always, number
                slowdownMs: always, number
                meanResponseMs: always, null, number
                failuresInARow: always, number
                nextRequestAt: always, string
        stats:
          (is): 'always, needs:'
          (argument 1): *a35
          (returns):
            <Promise>: &a67
              windowSeconds: always, number
              pages:
                (is): always
                succeeded: always, number
                failed: always, number
                skipped: always, number
              pagesPerSecond: always, number
              successRate: always, null, number
              meanResponseMs: always, null, number
              p95ResponseMs: always, null, number
              errors: *a38
              jobs:
                (is): always
                running: always, number
                paused: always, number
              pendingUrls: always, number
              workers: *a38
              warnings: *a46
    LonglineError:
      (is): needs:argument 1+argument 2
      (argument 1): string
      (argument 2):
        (is): needs:code+status
        status: null, number
        code: string
        issues:
          '[]':
            (is): needs:message+path
            path: string
            message: string
        cause: unknown
      (returns):
        name: '"LonglineError", always'
        status: always, null, number
        code: always, string
        issues:
          (is): always
          '[]':
            path: always, string
            message: always, string
        message: always, string
        stack: string
        cause: unknown
      captureStackTrace:
        (is): always, needs:argument 1
        (argument 1): object
        (argument 2):
          <Function>: ''
        (returns): void
      prepareStackTrace:
        (is): always, needs:argument 1+argument 2
        (argument 1):
          <Error>: ''
        (argument 2):
          '[]':
            <CallSite>: ''
        (returns): any
      stackTraceLimit: always, number
    CallOptions: *a35
    ClientOptions: *a63
    ExtractRequest:
      (is): needs:body
      prepare: *a49
      extract: *a50
      xml: *a51
      outputs: *a52
      body: string
      contentType: string
      url: string
    HostInfo: *a64
    Job: *a44
    JobEvent: *a65
    JobSpecInput: *a41
    JobState: '"cancelled", "completed", "paused", "running"'
    Outcome: '"failed", "skipped", "succeeded"'
    Result: *a62
    ScrapeSpec: *a66
    Stats: *a67
    UrlListReport: *a68
    WorkerInfo: *a69
    ExtractionSpec:
      (is): 'needs:'
      prepare: *a49
      extract: *a50
      xml: *a51
      outputs: *a52
    Extracted: &a70
      data: always, unknown
      outputs: *a39
      warnings: *a46
    extract:
      (is): needs:argument 1+argument 2
      (argument 1):
        (is): string
        <Uint8Array>: ''
      (argument 2):
        (is): 'needs:'
        prepare: *a49
        extract: ''
        xml: *a51
        outputs: *a52
      (argument 3):
        (is): 'needs:'
        url: string
        contentType: null, string
      (returns):
        <Promise>: *a70
