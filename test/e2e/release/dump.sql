SELECT pg_catalog.set_config('search_path', '', false);
CREATE SCHEMA released;
CREATE TABLE released.activity (
    at timestamp with time zone NOT NULL,
    job_no bigint NOT NULL,
    tally jsonb NOT NULL
)
WITH (fillfactor='50');
CREATE TABLE released.contents (
    hash text NOT NULL COLLATE pg_catalog."C",
    coding text NOT NULL,
    bytes integer NOT NULL,
    packed bytea NOT NULL
);
ALTER TABLE ONLY released.contents ALTER COLUMN packed SET STORAGE EXTERNAL;
CREATE TABLE released.deliveries (
    no bigint NOT NULL,
    id uuid NOT NULL,
    job_no bigint NOT NULL,
    type text NOT NULL,
    state text DEFAULT 'pending'::text NOT NULL,
    receiver text NOT NULL,
    secrets text,
    payload text,
    claims integer DEFAULT 0 NOT NULL,
    attempts text DEFAULT '[]'::text NOT NULL,
    due_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT deliveries_state_check CHECK ((state = ANY (ARRAY['pending'::text, 'delivered'::text, 'failed'::text])))
);
ALTER TABLE released.deliveries ALTER COLUMN no ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME released.deliveries_no_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE released.frontier (
    job_no bigint NOT NULL,
    due_at timestamp with time zone NOT NULL,
    id bigint NOT NULL,
    host text NOT NULL COLLATE pg_catalog."C",
    item text NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0.02', autovacuum_vacuum_threshold='20000');
ALTER TABLE released.frontier ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME released.frontier_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 100
);
CREATE TABLE released.hosts (
    name text NOT NULL COLLATE pg_catalog."C",
    last_request_at timestamp with time zone,
    paused_until timestamp with time zone,
    pause_reason text,
    slowdown_ms integer DEFAULT 0 NOT NULL,
    latency_ms real,
    baseline_ms real,
    failures_in_a_row integer DEFAULT 0 NOT NULL,
    rests integer DEFAULT 0 NOT NULL
)
WITH (fillfactor='70');
CREATE TABLE released.jobs (
    no bigint NOT NULL,
    id uuid NOT NULL,
    state text NOT NULL,
    open boolean NOT NULL,
    priority smallint NOT NULL,
    fetched_by text NOT NULL,
    links text[] NOT NULL,
    delay_ms integer NOT NULL,
    concurrency integer NOT NULL,
    spec text NOT NULL,
    secrets text,
    idempotency_key text,
    request_digest text,
    total bigint DEFAULT 0 NOT NULL,
    succeeded bigint DEFAULT 0 NOT NULL,
    failed bigint DEFAULT 0 NOT NULL,
    skipped bigint DEFAULT 0 NOT NULL,
    sitemaps_pending bigint DEFAULT 0 NOT NULL,
    last_seq bigint DEFAULT 0 NOT NULL,
    tally text DEFAULT '{}'::text NOT NULL,
    problem text,
    sweeping boolean DEFAULT false NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    finished_at timestamp with time zone,
    source_id uuid,
    schedule_id uuid,
    CONSTRAINT jobs_state_check CHECK ((state = ANY (ARRAY['running'::text, 'paused'::text, 'completed'::text, 'cancelled'::text, 'deleted'::text])))
)
WITH (fillfactor='50');
ALTER TABLE released.jobs ALTER COLUMN no ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME released.jobs_no_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE released.kept (
    job_no bigint NOT NULL,
    part text NOT NULL,
    key uuid NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C",
    response text NOT NULL,
    CONSTRAINT kept_part_check CHECK ((part = ANY (ARRAY['body'::text, 'screenshot'::text])))
);
CREATE TABLE released.leases (
    id bigint NOT NULL,
    batch_id uuid NOT NULL,
    job_no bigint NOT NULL,
    worker_id text NOT NULL,
    host text NOT NULL COLLATE pg_catalog."C",
    fetching boolean DEFAULT true NOT NULL,
    slots integer NOT NULL,
    lanes real NOT NULL,
    exclusive boolean NOT NULL,
    delay_ms integer NOT NULL,
    concurrency integer NOT NULL,
    robots_only boolean NOT NULL,
    solitary boolean NOT NULL,
    urls integer NOT NULL,
    bytes integer DEFAULT 0 NOT NULL,
    parcel_id text,
    expires_at timestamp with time zone NOT NULL,
    items text NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='1000');
ALTER TABLE released.leases ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME released.leases_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE released.migrations (
    name text NOT NULL,
    applied_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE released.offers (
    batch_id uuid NOT NULL,
    worker_id text NOT NULL,
    taken boolean DEFAULT false NOT NULL,
    batch text NOT NULL
);
CREATE TABLE released.queues (
    job_no bigint NOT NULL,
    host text NOT NULL COLLATE pg_catalog."C",
    head_due_at timestamp with time zone,
    ready_at timestamp with time zone,
    leased_at timestamp with time zone,
    crawl_delay_ms integer DEFAULT 0 NOT NULL,
    given_up text
);
CREATE TABLE released.reporter (
    only_row boolean DEFAULT true NOT NULL,
    worker_id text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    CONSTRAINT reporter_only_row_check CHECK (only_row)
);
CREATE TABLE released.results (
    job_no bigint NOT NULL,
    seq bigint NOT NULL,
    outcome text NOT NULL,
    kind text NOT NULL,
    doc text NOT NULL,
    changed boolean
);
CREATE TABLE released.robots (
    origin text NOT NULL COLLATE pg_catalog."C",
    agent text NOT NULL COLLATE pg_catalog."C",
    policy text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE released.schedules (
    no bigint NOT NULL,
    id uuid NOT NULL,
    state text NOT NULL,
    cadence text NOT NULL,
    spec text NOT NULL,
    secrets text,
    urls text NOT NULL,
    next_run_at timestamp with time zone NOT NULL,
    skipped_ticks bigint DEFAULT 0 NOT NULL,
    problem text,
    last_rates text,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT schedules_state_check CHECK ((state = ANY (ARRAY['active'::text, 'paused'::text, 'deleted'::text])))
);
ALTER TABLE released.schedules ALTER COLUMN no ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME released.schedules_no_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE released.scopes (
    job_no bigint NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE released.seen (
    job_no bigint NOT NULL,
    key uuid NOT NULL,
    depth integer,
    links text
);
CREATE TABLE released.sessions (
    job_no bigint NOT NULL,
    site text NOT NULL COLLATE pg_catalog."C",
    key uuid NOT NULL,
    entry text NOT NULL
);
CREATE TABLE released.turns (
    job_no bigint NOT NULL,
    leased_at timestamp with time zone NOT NULL
);
CREATE TABLE released.watched (
    schedule_id uuid NOT NULL,
    key uuid NOT NULL,
    run_no bigint NOT NULL,
    read_in bigint NOT NULL,
    gone_in bigint,
    unread boolean DEFAULT false NOT NULL,
    conditions text,
    facts text NOT NULL,
    data text NOT NULL,
    outputs text NOT NULL,
    links text
);
CREATE TABLE released.workers (
    id text NOT NULL,
    role text NOT NULL,
    link text NOT NULL,
    draining boolean NOT NULL,
    capacity integer NOT NULL,
    clock_ms double precision NOT NULL,
    vitals jsonb NOT NULL,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    seen_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    wants_until timestamp with time zone,
    buried boolean DEFAULT false NOT NULL
)
WITH (fillfactor='50');
INSERT INTO released.activity VALUES
	('2025-12-23 12:47:40+00', 1, '{"ms": 35, "timed": 4, "failed": 1, "skipped": 1, "under:3": 1, "under:5": 1, "under:12": 1, "under:19": 1, "succeeded": 3, "error:http_status": 1}'),
	('2025-12-23 12:47:40+00', 2, '{"ms": 2, "timed": 1, "under:3": 1, "succeeded": 1}'),
	('2025-12-23 12:47:40+00', 3, '{"ms": 17, "timed": 4, "under:3": 1, "under:4": 1, "under:6": 1, "under:8": 1, "succeeded": 4}'),
	('2025-12-23 12:47:40+00', 4, '{"ms": 9, "timed": 4, "under:1": 1, "under:3": 1, "under:4": 2, "succeeded": 4}'),
	('2025-12-23 12:47:40+00', 5, '{"ms": 2, "timed": 1, "under:3": 1, "succeeded": 1}'),
	('2025-12-23 12:48:10+00', 5, '{"ms": 19, "timed": 8, "under:1": 2, "under:3": 2, "under:4": 3, "under:5": 1, "succeeded": 8}'),
	('2025-12-23 12:48:10+00', 6, '{"ms": 2, "timed": 1, "under:3": 1, "succeeded": 1}');
INSERT INTO released.contents VALUES
	('50ef16e6d0a4e1f106959f89026d57f279d35cf6b160ff1d2803f85909f15106', 'gzip', 113, '\x1f8b0800000000000003b3c930b40bcec82fb0d1cf30b4b34954c8284a4db355d22f494d54b2cbc9cccbb6d14f4412cecd2f4b4dc12a91595c9c99978e4daab824312d0d210100ff35b46c71000000'),
	('5edb9394dd4edfef02b54e1055e6ed55c6fa669640e9c64cf392873b2e690cbd', 'gzip', 53, '\x1f8b0800000000000003b3c930b40bc938bc52a12cb5a844e1f9f6892f7ab6d9e86718dad9142824e7241617db2a15146526a72ad93d6a5a63a2676a60a35f600700c7a39f0135000000'),
	('b313c4dc51562f255631d5262f66b9770d5a0fd4a48f1a210723a1d1d06aeee0', 'gzip', 41, '\x1f8b0800000000000003b3c930b40bc82fb1d1cf30b4b3295048ce492c2eb6552a28ca4c4e55b27bd4b4c6c850cfc0c046bfc00e009cbbaf9629000000');
INSERT INTO released.deliveries OVERRIDING SYSTEM VALUE VALUES
	(1, '35e8db7b-8b28-449a-b3d0-7f74ddb25d15', 6, 'job.finished', 'pending', '31f08af2959366c7cb012f865abdf2629a42ce28999f90cdf60c55be96b2dc25', 'v1:l+0doRydbn0EVvCAzE3BR9Idn25wj/IQRFyC/86HlweyrqTIfTJv3UVptk3/GiBBeXyd3EmYQmMxVPQsUBmTzxAVA+NiflYHuvzo0cD0lUPR9emyXTd+NRcyft8UNjL64zJ9Woz3D9LwtcoqUuM80mAnwZsXCKRu8CT0FWxL8BD0HZaanDnj8d104Dcalz4tTIPclIWhPJDcGElT8ksxhycQk1PAxTnRgMtZS9l4QIL0egKgT2o46oChKzKiPnee8MybyxnFQ8RA3/rJ/tA6KSVUEP5TAczTI9XvXvWZwaQ2//lU6Q7OBGu862j8YKMZuWc4l+6HWPMnk92GLBwDlqrkc11hSPHidaqRrQqTO3+esEJJIMr2x0wcSjA+1XmBK6SvDnUJm/rZIeMe4JFdFNCiiPb8Dx6eAr1zFvTwbDCWAeYBLef4HYOnsx0X6DMocVSyT/oxdWzDtnQvlBxkqUSZs2fomE+NHJf3m1SgqNOmNJcymRg=', '{"type":"job.finished","timestamp":"2026-12-23T12:48:11.731Z","data":{"jobId":"956a9ed1-8439-433a-bfe3-3c2487de4deb","name":"with a webhook","state":"completed","scheduleId":null,"counts":{"total":1,"pending":0,"succeeded":1,"failed":0,"skipped":0},"errors":{},"changes":null,"results":"/api/jobs/956a9ed1-8439-433a-bfe3-3c2487de4deb/results"}}', 1, '[{"at":"2026-12-23T12:48:11.759Z","status":503,"error":"the receiver answered 503","durationMs":5}]', '2025-12-23 12:48:12.894542+00');
INSERT INTO released.frontier OVERRIDING SYSTEM VALUE VALUES
	(5, '2025-12-23 12:48:12.870013+00', 211, '127.21.0.2', '{"url":"http://127.21.0.2:18125/9","kind":"link","depth":1,"attempts":1}'),
	(5, '2025-12-23 12:48:13.133013+00', 212, '127.21.0.2', '{"url":"http://127.21.0.2:18125/10","kind":"link","depth":1,"attempts":1}');
INSERT INTO released.hosts VALUES
	('127.21.0.3', '2025-12-23 12:47:41.208078+00', NULL, NULL, 0, 1.682621, 1.682621, 0, 0),
	('127.21.0.4', '2025-12-23 12:47:41.530134+00', NULL, NULL, 0, 3.0004709, 2.5543008, 0, 0),
	('127.21.0.2', '2025-12-23 12:47:41.653775+00', NULL, NULL, 0, 2.1710129, 1.7085853, 2, 0),
	('127.21.0.1', '2025-12-23 12:48:11.730076+00', NULL, NULL, 0, 5.718716, 3.6264668, 0, 0);
INSERT INTO released.jobs OVERRIDING SYSTEM VALUE VALUES
	(2, '01857d56-06f5-4e55-b2b5-f299a13c8cdf', 'running', true, 0, 'fetcher', '{queue}', 0, 2, '{"urls":["http://127.21.0.3:18125/first"],"sitemaps":[],"name":"with credentials","priority":0,"open":true,"request":{"method":"GET","body":null,"userAgent":"Longline/0.1.0","headers":{"x-api-key":"***"},"cookies":{},"timeoutMs":30000,"retries":3,"backoffMs":1000,"maxBytes":10485760,"encoding":null,"proxies":[],"auth":{"type":"basic","username":"***","password":"***"},"tls":null,"shareWithDevices":false,"render":false},"politeness":{"delayMs":0,"concurrency":2,"robots":true},"extract":{"fields":{"name":"h1","price":{"css":".price","type":"price"}}},"keepBody":false}', 'v1:vqzK0xr6Sh61MhujoUMbXhyOsQgcprva7H7iTr99uW3Up0eAFqFht/gL+6EtARMlBw9s1xBNmvLn+4tOXwhYanAnV94LRG1SCQBiKofqlti8bl1BCbuS4I2gi54qi9mHhjY04JxgOtzBY9pbtwDXMf/h4msqJRfwqZgTQSINoVCBuqHq8/ITdXxLm/x0LiuOJI6AqK/B4vaPld+FhIakaULSW8gltCEYpcrLJlTwBoO4hE1TOcVI83uCapYvHVuHMpMsz5Yn8oq/B0FfJEKWH+65CAIMCwknmNTwLXp6DoX7nAWto/tZ0tN+gFtHFFhgCCCnJB2QyFYOrpW2tXsp2Fgma4uD6UT2M2d2SXRmja2bDW+VHrhg8F+muaqY0c7lOMOl7uew8h2NOhpWH6eXxNA4VXUuaezWrOMXXzKOEcpC3W9FikcNX5Rzb/K07bdm3+MxwGSMb3/F3aHDbGLJPUfwCr6VsA==', NULL, NULL, 1, 1, 0, 0, 0, 1, '{"errors":[],"fill":[["name",[0,1]],["price",[0,1]]],"limits":[],"watch":{}}', NULL, false, '2025-12-23 12:47:41.139549+00', NULL, NULL, NULL),
	(1, '0a949538-b18e-4e22-8fa7-215c60893b68', 'completed', false, 0, 'fetcher', '{queue,paced,plain}', 0, 2, '{"urls":["http://127.21.0.1:18125"],"sitemaps":[],"name":"finished","priority":0,"open":false,"request":{"method":"GET","body":null,"userAgent":"Longline/0.1.0","headers":{},"cookies":{},"timeoutMs":30000,"retries":3,"backoffMs":1000,"maxBytes":10485760,"encoding":null,"proxies":[],"auth":null,"tls":null,"shareWithDevices":false,"render":false},"politeness":{"delayMs":0,"concurrency":2,"robots":true},"follow":{"scope":"host","include":[],"exclude":[],"maxPages":10000},"extract":{"fields":{"name":"h1","price":{"css":".price","type":"price"}}},"outputs":["markdown"],"keepBody":true}', NULL, NULL, NULL, 5, 3, 1, 1, 0, 5, '{"errors":[["http_status",1],["robots",1]],"fill":[["name",[3,3]],["price",[2,3]]],"limits":[],"watch":{}}', NULL, false, '2025-12-23 12:47:40.444432+00', '2025-12-23 12:47:41.126783+00', NULL, NULL),
	(4, 'b8a1eb23-445b-4f49-87a9-16b21fb4f0b8', 'completed', false, 0, 'fetcher', '{queue,paced,plain}', 0, 2, '{"urls":["http://127.21.0.4:18125"],"sitemaps":[],"name":"prices","priority":0,"open":false,"request":{"method":"GET","body":null,"userAgent":"Longline/0.1.0","headers":{},"cookies":{},"timeoutMs":30000,"retries":3,"backoffMs":1000,"maxBytes":10485760,"encoding":null,"proxies":[],"auth":null,"tls":null,"shareWithDevices":false,"render":false},"politeness":{"delayMs":0,"concurrency":2,"robots":true},"follow":{"scope":"host","include":[],"exclude":[],"maxPages":10000},"extract":{"fields":{"name":"h1","price":{"css":".price","type":"price"}}},"keepBody":false}', NULL, NULL, NULL, 4, 4, 0, 0, 0, 4, '{"errors":[],"fill":[["name",[4,4]],["price",[3,4]]],"limits":[],"watch":{"changes":{"new":0,"changed":1,"same":3,"gone":0},"lastRates":{"successRate":1,"fillRates":{"name":1,"price":0.75}}}}', NULL, false, '2025-12-23 12:47:41.467981+00', '2025-12-23 12:47:41.539366+00', NULL, '02e35860-019e-4737-8ce5-b16a55334c73'),
	(3, 'b946eb81-970b-4d77-b489-6f246a704504', 'completed', false, 0, 'fetcher', '{queue,paced,plain}', 0, 2, '{"urls":["http://127.21.0.4:18125"],"sitemaps":[],"name":"prices","priority":0,"open":false,"request":{"method":"GET","body":null,"userAgent":"Longline/0.1.0","headers":{},"cookies":{},"timeoutMs":30000,"retries":3,"backoffMs":1000,"maxBytes":10485760,"encoding":null,"proxies":[],"auth":null,"tls":null,"shareWithDevices":false,"render":false},"politeness":{"delayMs":0,"concurrency":2,"robots":true},"follow":{"scope":"host","include":[],"exclude":[],"maxPages":10000},"extract":{"fields":{"name":"h1","price":{"css":".price","type":"price"}}},"keepBody":false}', NULL, NULL, NULL, 4, 4, 0, 0, 0, 4, '{"errors":[],"fill":[["name",[4,4]],["price",[3,4]]],"limits":[],"watch":{"changes":{"new":4,"changed":0,"same":0,"gone":0}}}', NULL, false, '2025-12-23 12:47:41.289533+00', '2025-12-23 12:47:41.420499+00', NULL, '02e35860-019e-4737-8ce5-b16a55334c73'),
	(5, 'd9022aa9-16a7-40bd-9e0f-7fab6b14db71', 'running', false, 0, 'fetcher', '{queue,paced,plain}', 0, 2, '{"urls":["http://127.21.0.2:18125"],"sitemaps":[],"name":"half done","priority":0,"open":false,"request":{"method":"GET","body":null,"userAgent":"Longline/0.1.0","headers":{},"cookies":{},"timeoutMs":30000,"retries":3,"backoffMs":1000,"maxBytes":10485760,"encoding":null,"proxies":[],"auth":null,"tls":null,"shareWithDevices":false,"render":false},"politeness":{"delayMs":0,"concurrency":2,"robots":true},"follow":{"scope":"host","include":[],"exclude":[],"maxPages":10000},"extract":{"fields":{"name":"h1","price":{"css":".price","type":"price"}}},"keepBody":false}', NULL, NULL, NULL, 61, 9, 0, 0, 0, 9, '{"errors":[],"fill":[["name",[9,9]],["price",[0,9]]],"limits":[],"watch":{}}', NULL, false, '2025-12-23 12:47:41.546758+00', NULL, NULL, NULL),
	(6, '956a9ed1-8439-433a-bfe3-3c2487de4deb', 'completed', false, 0, 'fetcher', '{queue,paced,plain}', 0, 2, '{"urls":["http://127.21.0.1:18125/tea"],"sitemaps":[],"name":"with a webhook","priority":0,"open":false,"request":{"method":"GET","body":null,"userAgent":"Longline/0.1.0","headers":{},"cookies":{},"timeoutMs":30000,"retries":3,"backoffMs":1000,"maxBytes":10485760,"encoding":null,"proxies":[],"auth":null,"tls":null,"shareWithDevices":false,"render":false},"politeness":{"delayMs":0,"concurrency":2,"robots":true},"extract":{"fields":{"name":"h1","price":{"css":".price","type":"price"}}},"keepBody":false,"webhook":{"url":"http://127.21.0.5:18125/in?***","secret":"***"}}', 'v1:l+0doRydbn0EVvCAzE3BR9Idn25wj/IQRFyC/86HlweyrqTIfTJv3UVptk3/GiBBeXyd3EmYQmMxVPQsUBmTzxAVA+NiflYHuvzo0cD0lUPR9emyXTd+NRcyft8UNjL64zJ9Woz3D9LwtcoqUuM80mAnwZsXCKRu8CT0FWxL8BD0HZaanDnj8d104Dcalz4tTIPclIWhPJDcGElT8ksxhycQk1PAxTnRgMtZS9l4QIL0egKgT2o46oChKzKiPnee8MybyxnFQ8RA3/rJ/tA6KSVUEP5TAczTI9XvXvWZwaQ2//lU6Q7OBGu862j8YKMZuWc4l+6HWPMnk92GLBwDlqrkc11hSPHidaqRrQqTO3+esEJJIMr2x0wcSjA+1XmBK6SvDnUJm/rZIeMe4JFdFNCiiPb8Dx6eAr1zFvTwbDCWAeYBLef4HYOnsx0X6DMocVSyT/oxdWzDtnQvlBxkqUSZs2fomE+NHJf3m1SgqNOmNJcymRg=', NULL, NULL, 1, 1, 0, 0, 0, 1, '{"errors":[],"fill":[["name",[1,1]],["price",[1,1]]],"limits":[],"watch":{}}', NULL, false, '2025-12-23 12:48:11.694799+00', '2025-12-23 12:48:11.736661+00', NULL, NULL);
INSERT INTO released.kept VALUES
	(1, 'body', 'dc811202-caf3-a460-2f8b-3ac9d7cfe585', '50ef16e6d0a4e1f106959f89026d57f279d35cf6b160ff1d2803f85909f15106', '{"url":"http://127.21.0.1:18125/","finalUrl":"http://127.21.0.1:18125/","depth":0,"status":200,"fetchedAt":"2026-12-23T12:47:40.626Z","headers":{"content-type":"text/html; charset=utf-8","date":"Wed, 23 Dec 2026 12:47:40 GMT","connection":"keep-alive","keep-alive":"timeout=5","transfer-encoding":"chunked"},"rendered":false}'),
	(1, 'body', '9ca09fc0-6ddf-b81d-03ea-7bd3cfbc237e', '5edb9394dd4edfef02b54e1055e6ed55c6fa669640e9c64cf392873b2e690cbd', '{"url":"http://127.21.0.1:18125/tea","finalUrl":"http://127.21.0.1:18125/tea","depth":1,"status":200,"fetchedAt":"2026-12-23T12:47:40.777Z","headers":{"content-type":"text/html; charset=utf-8","date":"Wed, 23 Dec 2026 12:47:40 GMT","connection":"keep-alive","keep-alive":"timeout=5","transfer-encoding":"chunked"},"rendered":false}'),
	(1, 'body', '31a6e94a-6bd7-dbef-b19d-b0cdfb607a6d', 'b313c4dc51562f255631d5262f66b9770d5a0fd4a48f1a210723a1d1d06aeee0', '{"url":"http://127.21.0.1:18125/moved","finalUrl":"http://127.21.0.1:18125/pot","depth":1,"status":200,"fetchedAt":"2026-12-23T12:47:40.785Z","headers":{"content-type":"text/html; charset=utf-8","date":"Wed, 23 Dec 2026 12:47:40 GMT","connection":"keep-alive","keep-alive":"timeout=5","transfer-encoding":"chunked"},"rendered":false}');
INSERT INTO released.leases OVERRIDING SYSTEM VALUE VALUES
	(14, '33175bb8-abd7-4172-a65a-4312fad38da3', 5, 'fetcher-vm-e22c42', '127.21.0.2', true, 2, 2, false, 0, 2, false, false, 50, 0, NULL, '2025-12-23 12:48:20.026844+00', '[{"item":{"url":"http://127.21.0.2:18125/11","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/12","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/13","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/14","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/15","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/16","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/17","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/18","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/19","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/20","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/21","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/22","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/23","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/24","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/25","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/26","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/27","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/28","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/29","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/30","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/31","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/32","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/33","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/34","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/35","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/36","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/37","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/38","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/39","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/40","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/41","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/42","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/43","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/44","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/45","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/46","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/47","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/48","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/49","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/50","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/51","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/52","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/53","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/54","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/55","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/56","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/57","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/58","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/59","kind":"link","depth":1},"dueAtMs":1798030061612.145},{"item":{"url":"http://127.21.0.2:18125/60","kind":"link","depth":1},"dueAtMs":1798030061612.145}]');
INSERT INTO released.migrations VALUES
	('001-core.sql', '2025-12-23 12:47:38.922157+00'),
	('002-kept-bodies.sql', '2025-12-23 12:47:38.922157+00'),
	('003-schedules.sql', '2025-12-23 12:47:38.922157+00'),
	('004-webhooks.sql', '2025-12-23 12:47:38.922157+00'),
	('005-reporter.sql', '2025-12-23 12:47:38.922157+00');
INSERT INTO released.queues VALUES
	(2, '127.21.0.3', NULL, NULL, '2025-12-23 12:47:41.18119+00', 0, NULL),
	(5, '127.21.0.2', '2025-12-23 12:48:12.870013+00', '2025-12-23 12:48:12.870013+00', '2025-12-23 12:48:11.673481+00', 0, NULL);
INSERT INTO released.reporter VALUES
	(true, 'coordinator-vm-049db5', '2025-12-23 12:48:21.301812+00');
INSERT INTO released.results VALUES
	(1, 1, 'succeeded', 'seed', '{"url":"http://127.21.0.1:18125/","finalUrl":"http://127.21.0.1:18125/","outcome":"succeeded","status":200,"contentType":"text/html","depth":0,"attempts":1,"fetchedAt":"2026-12-23T12:47:40.626Z","durationMs":4,"bytes":113,"worker":"fetcher-vm-e22c42","data":{"name":"Shop","price":null},"outputs":{"markdown":"# Shop\n\n[link](http://127.21.0.1:18125/tea)[link](http://127.21.0.1:18125/moved)[link](http://127.21.0.1:18125/missing)[link](http://127.21.0.1:18125/staff)"},"warnings":[],"change":null,"error":null}', NULL),
	(1, 2, 'failed', 'link', '{"url":"http://127.21.0.1:18125/missing","finalUrl":"http://127.21.0.1:18125/missing","outcome":"failed","status":404,"contentType":null,"depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:40.779Z","durationMs":2,"bytes":0,"worker":"fetcher-vm-e22c42","data":null,"outputs":{},"warnings":[],"change":null,"error":{"code":"http_status","message":"the site answered 404 Not Found"}}', NULL),
	(1, 3, 'skipped', 'link', '{"url":"http://127.21.0.1:18125/staff","finalUrl":"http://127.21.0.1:18125/staff","outcome":"skipped","status":null,"contentType":null,"depth":1,"attempts":0,"fetchedAt":null,"durationMs":null,"bytes":0,"worker":"fetcher-vm-e22c42","data":null,"outputs":{},"warnings":[],"change":null,"error":{"code":"robots","message":"robots.txt disallows this URL"}}', NULL),
	(1, 4, 'succeeded', 'link', '{"url":"http://127.21.0.1:18125/tea","finalUrl":"http://127.21.0.1:18125/tea","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:40.777Z","durationMs":11,"bytes":53,"worker":"fetcher-vm-e22c42","data":{"name":"Thé vert 緑茶","price":{"amount":4.5,"currency":"EUR"}},"outputs":{"markdown":"# Thé vert 緑茶\n\n€4.50"},"warnings":[],"change":null,"error":null}', NULL),
	(1, 5, 'succeeded', 'link', '{"url":"http://127.21.0.1:18125/moved","finalUrl":"http://127.21.0.1:18125/pot","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:40.785Z","durationMs":18,"bytes":41,"worker":"fetcher-vm-e22c42","data":{"name":"Pot","price":{"amount":21,"currency":"EUR"}},"outputs":{"markdown":"# Pot\n\n€21.00"},"warnings":[],"change":null,"error":null}', NULL),
	(2, 1, 'succeeded', 'seed', '{"url":"http://127.21.0.3:18125/first","finalUrl":"http://127.21.0.3:18125/first","outcome":"succeeded","status":200,"contentType":"text/html","depth":0,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.201Z","durationMs":2,"bytes":0,"worker":"fetcher-vm-e22c42","data":{"name":null,"price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(3, 1, 'succeeded', 'seed', '{"url":"http://127.21.0.4:18125/","finalUrl":"http://127.21.0.4:18125/","outcome":"succeeded","status":200,"contentType":"text/html","depth":0,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.353Z","durationMs":3,"bytes":87,"worker":"fetcher-vm-e22c42","data":{"name":"Prices","price":null},"outputs":{},"warnings":[],"change":{"kind":"new","fields":{}},"error":null}', true),
	(3, 2, 'succeeded', 'link', '{"url":"http://127.21.0.4:18125/line","finalUrl":"http://127.21.0.4:18125/line","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.392Z","durationMs":2,"bytes":42,"worker":"fetcher-vm-e22c42","data":{"name":"Line","price":{"amount":19,"currency":"EUR"}},"outputs":{},"warnings":[],"change":{"kind":"new","fields":{}},"error":null}', true),
	(3, 3, 'succeeded', 'link', '{"url":"http://127.21.0.4:18125/hook","finalUrl":"http://127.21.0.4:18125/hook","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.397Z","durationMs":7,"bytes":41,"worker":"fetcher-vm-e22c42","data":{"name":"Hook","price":{"amount":1,"currency":"EUR"}},"outputs":{},"warnings":[],"change":{"kind":"new","fields":{}},"error":null}', true),
	(3, 4, 'succeeded', 'link', '{"url":"http://127.21.0.4:18125/buoy","finalUrl":"http://127.21.0.4:18125/buoy","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.397Z","durationMs":5,"bytes":42,"worker":"fetcher-vm-e22c42","data":{"name":"Buoy","price":{"amount":27.5,"currency":"EUR"}},"outputs":{},"warnings":[],"change":{"kind":"new","fields":{}},"error":null}', true),
	(4, 1, 'succeeded', 'seed', '{"url":"http://127.21.0.4:18125/","finalUrl":"http://127.21.0.4:18125/","outcome":"succeeded","status":200,"contentType":"text/html","depth":0,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.497Z","durationMs":2,"bytes":87,"worker":"fetcher-vm-e22c42","data":{"name":"Prices","price":null},"outputs":{},"warnings":[],"change":{"kind":"same","fields":{}},"error":null}', false),
	(4, 2, 'succeeded', 'link', '{"url":"http://127.21.0.4:18125/line","finalUrl":"http://127.21.0.4:18125/line","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.520Z","durationMs":3,"bytes":42,"worker":"fetcher-vm-e22c42","data":{"name":"Line","price":{"amount":18,"currency":"EUR"}},"outputs":{},"warnings":[],"change":{"kind":"changed","fields":{"price":{"from":{"amount":19,"currency":"EUR"},"to":{"amount":18,"currency":"EUR"}}}},"error":null}', true),
	(4, 3, 'succeeded', 'link', '{"url":"http://127.21.0.4:18125/buoy","finalUrl":"http://127.21.0.4:18125/buoy","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.522Z","durationMs":1,"bytes":42,"worker":"fetcher-vm-e22c42","data":{"name":"Buoy","price":{"amount":27.5,"currency":"EUR"}},"outputs":{},"warnings":[],"change":{"kind":"same","fields":{}},"error":null}', false),
	(4, 4, 'succeeded', 'link', '{"url":"http://127.21.0.4:18125/hook","finalUrl":"http://127.21.0.4:18125/hook","outcome":"succeeded","status":304,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.521Z","durationMs":3,"bytes":0,"worker":"fetcher-vm-e22c42","data":{"name":"Hook","price":{"amount":1,"currency":"EUR"}},"outputs":{},"warnings":[],"change":{"kind":"same","fields":{}},"error":null}', false),
	(5, 1, 'succeeded', 'seed', '{"url":"http://127.21.0.2:18125/","finalUrl":"http://127.21.0.2:18125/","outcome":"succeeded","status":200,"contentType":"text/html","depth":0,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.601Z","durationMs":2,"bytes":1321,"worker":"fetcher-vm-e22c42","data":{"name":"/","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(5, 2, 'succeeded', 'link', '{"url":"http://127.21.0.2:18125/1","finalUrl":"http://127.21.0.2:18125/1","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.630Z","durationMs":3,"bytes":73,"worker":"fetcher-vm-e22c42","data":{"name":"/1","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(5, 3, 'succeeded', 'link', '{"url":"http://127.21.0.2:18125/2","finalUrl":"http://127.21.0.2:18125/2","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.631Z","durationMs":4,"bytes":73,"worker":"fetcher-vm-e22c42","data":{"name":"/2","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(5, 4, 'succeeded', 'link', '{"url":"http://127.21.0.2:18125/3","finalUrl":"http://127.21.0.2:18125/3","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.631Z","durationMs":2,"bytes":73,"worker":"fetcher-vm-e22c42","data":{"name":"/3","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(5, 5, 'succeeded', 'link', '{"url":"http://127.21.0.2:18125/4","finalUrl":"http://127.21.0.2:18125/4","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.634Z","durationMs":3,"bytes":73,"worker":"fetcher-vm-e22c42","data":{"name":"/4","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(5, 6, 'succeeded', 'link', '{"url":"http://127.21.0.2:18125/5","finalUrl":"http://127.21.0.2:18125/5","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.633Z","durationMs":1,"bytes":73,"worker":"fetcher-vm-e22c42","data":{"name":"/5","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(5, 7, 'succeeded', 'link', '{"url":"http://127.21.0.2:18125/6","finalUrl":"http://127.21.0.2:18125/6","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.636Z","durationMs":3,"bytes":73,"worker":"fetcher-vm-e22c42","data":{"name":"/6","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(5, 8, 'succeeded', 'link', '{"url":"http://127.21.0.2:18125/7","finalUrl":"http://127.21.0.2:18125/7","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.636Z","durationMs":2,"bytes":73,"worker":"fetcher-vm-e22c42","data":{"name":"/7","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(5, 9, 'succeeded', 'link', '{"url":"http://127.21.0.2:18125/8","finalUrl":"http://127.21.0.2:18125/8","outcome":"succeeded","status":200,"contentType":"text/html","depth":1,"attempts":1,"fetchedAt":"2026-12-23T12:47:41.637Z","durationMs":1,"bytes":73,"worker":"fetcher-vm-e22c42","data":{"name":"/8","price":null},"outputs":{},"warnings":[],"change":null,"error":null}', NULL),
	(6, 1, 'succeeded', 'seed', '{"url":"http://127.21.0.1:18125/tea","finalUrl":"http://127.21.0.1:18125/tea","outcome":"succeeded","status":200,"contentType":"text/html","depth":0,"attempts":1,"fetchedAt":"2026-12-23T12:48:11.723Z","durationMs":2,"bytes":53,"worker":"fetcher-vm-e22c42","data":{"name":"Thé vert 緑茶","price":{"amount":4.5,"currency":"EUR"}},"outputs":{},"warnings":[],"change":null,"error":null}', NULL);
INSERT INTO released.robots VALUES
	('http://127.21.0.1:18125', 'longline', '{"rules":[[false,"/staff"]],"crawlDelayMs":0}', '2025-12-24 12:47:40.572851+00'),
	('http://127.21.0.3:18125', 'longline', '{"rules":[],"crawlDelayMs":0}', '2025-12-24 12:47:41.177397+00'),
	('http://127.21.0.4:18125', 'longline', '{"rules":[],"crawlDelayMs":0}', '2025-12-24 12:47:41.323902+00'),
	('http://127.21.0.2:18125', 'longline', '{"rules":[],"crawlDelayMs":0}', '2025-12-24 12:47:41.581985+00');
INSERT INTO released.schedules OVERRIDING SYSTEM VALUE VALUES
	(1, '02e35860-019e-4737-8ce5-b16a55334c73', 'active', '{"cron":null,"timezone":null,"everyMs":86400000}', '{"urls":["http://127.21.0.4:18125"],"sitemaps":[],"name":"prices","priority":0,"open":false,"request":{"method":"GET","body":null,"userAgent":"Longline/0.1.0","headers":{},"cookies":{},"timeoutMs":30000,"retries":3,"backoffMs":1000,"maxBytes":10485760,"encoding":null,"proxies":[],"auth":null,"tls":null,"shareWithDevices":false,"render":false},"politeness":{"delayMs":0,"concurrency":2,"robots":true},"follow":{"scope":"host","include":[],"exclude":[],"maxPages":10000},"extract":{"fields":{"name":"h1","price":{"css":".price","type":"price"}}},"keepBody":false}', NULL, '["http://127.21.0.4:18125"]', '2025-12-24 12:47:41.285+00', 0, NULL, '{"successRate":1,"fillRates":{"name":1,"price":0.75}}', '2025-12-23 12:47:41.285956+00');
INSERT INTO released.scopes VALUES
	(1, '127.21.0.1'),
	(2, 'http://127.21.0.3:18125'),
	(3, '127.21.0.4'),
	(4, '127.21.0.4'),
	(5, '127.21.0.2');
INSERT INTO released.seen VALUES
	(1, 'dc811202-caf3-a460-2f8b-3ac9d7cfe585', NULL, NULL),
	(1, '31a6e94a-6bd7-dbef-b19d-b0cdfb607a6d', NULL, NULL),
	(1, '4570b92e-f6b4-1135-d2ba-f1fe3d21d080', NULL, NULL),
	(1, '84ff639e-cfe3-a356-a571-8ec5140ebe5f', NULL, NULL),
	(1, '9ca09fc0-6ddf-b81d-03ea-7bd3cfbc237e', NULL, NULL),
	(1, '041746bb-769a-3378-65d3-2b00b0ef8901', NULL, NULL),
	(2, 'cdebae22-9c7c-4b83-9737-4429ebb81a77', NULL, NULL),
	(3, 'f3e97645-605a-e815-d28f-1430cff0db50', NULL, NULL),
	(3, '6b95c496-3c8b-09ee-2f1b-f6631d28fab4', NULL, NULL),
	(3, '98794bc3-14ae-5c1a-8ba3-1f9f9f30fc6d', NULL, NULL),
	(3, 'f4db949b-e07c-bd54-508a-6d2c0461e2a5', NULL, NULL),
	(4, 'f3e97645-605a-e815-d28f-1430cff0db50', NULL, NULL),
	(4, '6b95c496-3c8b-09ee-2f1b-f6631d28fab4', NULL, NULL),
	(4, '98794bc3-14ae-5c1a-8ba3-1f9f9f30fc6d', NULL, NULL),
	(4, 'f4db949b-e07c-bd54-508a-6d2c0461e2a5', NULL, NULL),
	(5, '0b6e4cf1-5558-f9b4-defb-7d2c0ee3b4d5', NULL, NULL),
	(5, '038a7eb2-0cac-519d-46b8-719134e1e3a7', NULL, NULL),
	(5, '07a63dc0-1410-dd80-fc71-142054fd333a', NULL, NULL),
	(5, '08db8ae1-df05-1ff1-d381-69e1f579f61f', NULL, NULL),
	(5, '09b6ac9f-f00a-60a1-1615-e550ba48bee8', NULL, NULL),
	(5, '0fd3e0ad-a7ce-d8cc-5e3b-252dacb2c21a', NULL, NULL),
	(5, '1740496c-328a-e1bf-8ce2-4babbf1e2c59', NULL, NULL),
	(5, '266e74f6-628a-918c-a2a6-ee3711be47df', NULL, NULL),
	(5, '268a8729-be32-0d84-e30c-e33f184ada8c', NULL, NULL),
	(5, '2c1c4d79-e18b-3d00-770e-dc90ae28a146', NULL, NULL),
	(5, '31062d9b-4d4c-4aee-a5a1-0f2c70c11ce8', NULL, NULL),
	(5, '3160ad6c-1472-b6fd-f132-fbdfa30cad39', NULL, NULL),
	(5, '334a38d1-246d-ed0b-9f9c-76f160bac463', NULL, NULL),
	(5, '33943831-3038-e52e-a557-d8d1f77bbc02', NULL, NULL),
	(5, '3bd020fa-0658-d75e-0e19-db0bc350e4e1', NULL, NULL),
	(5, '3fe09c55-a9a3-f7b9-1c46-ccac468b33c6', NULL, NULL),
	(5, '48f443f2-a18c-7b0f-24b7-ec8023724b7f', NULL, NULL),
	(5, '4c20b308-7832-f822-6d93-c2a04e2d5fad', NULL, NULL),
	(5, '4d546935-7b26-1508-18ad-8d74cba3b35e', NULL, NULL),
	(5, '4f89fc92-8d06-bcf6-647e-8ea09c0dd6c5', NULL, NULL),
	(5, '522b6a00-de0a-4f6a-17b4-1468cda55ea2', NULL, NULL),
	(5, '5871078d-aa1e-fca8-b51d-b186e84b2cb8', NULL, NULL),
	(5, '59b5d578-574b-f3f1-e538-6576de4a9e18', NULL, NULL),
	(5, '5d16841c-8d60-bfda-668f-70fb7f5be593', NULL, NULL),
	(5, '5e40d3a0-74ab-8a02-50e5-6ced5d3b556a', NULL, NULL),
	(5, '6d97c377-d2ba-159a-775d-01af2cb2d89a', NULL, NULL),
	(5, '6e046002-e63f-e8f0-f42d-793c05ce936f', NULL, NULL),
	(5, '7213e77c-cb23-d623-1db0-71d0d7bc1693', NULL, NULL),
	(5, '79006309-da35-493b-21c2-09ace236db25', NULL, NULL),
	(5, '7c540741-8488-bd00-298a-404b9e206a9c', NULL, NULL),
	(5, '8407dadf-2e26-8860-51f6-1d7b871cdd28', NULL, NULL),
	(5, '8449f67c-7dad-3f33-b6ad-2cd10867d3d8', NULL, NULL),
	(5, '8626ef02-c500-64a2-42ba-2ba30557692c', NULL, NULL),
	(5, '86a66088-1c77-0be9-d9a7-bc1fb9f0ea17', NULL, NULL),
	(5, '89275a74-3f13-6ee3-eb00-69e860081d81', NULL, NULL),
	(5, '89a4f38b-eda3-fe49-b87b-5adb0b66491a', NULL, NULL),
	(5, '8c53b905-0d76-4b3b-4d11-49974544fa23', NULL, NULL),
	(5, '9ad0f7b9-6771-0886-2b1d-75da01735cfb', NULL, NULL),
	(5, '9bda08ab-1329-ee49-03bc-7979c0e79716', NULL, NULL),
	(5, '9dc8f210-7218-c3a0-fd58-261f37034124', NULL, NULL),
	(5, '9f2a6940-40e2-e8f0-878e-fc4467b05638', NULL, NULL),
	(5, 'a6484932-6a71-507f-7cab-9660c9710144', NULL, NULL),
	(5, 'a8459281-6036-a31b-2352-bd5b6a1e2b9c', NULL, NULL),
	(5, 'aacd153a-c0db-3764-8047-4d74f76578d0', NULL, NULL),
	(5, 'acbf066f-aaf3-91cc-92f2-43d01a207c04', NULL, NULL),
	(5, 'b31dd5f0-d5a2-1fb4-a3c3-64142f4c0b61', NULL, NULL),
	(5, 'bbf56adb-c55c-fcb5-01cc-478f7442c2b1', NULL, NULL),
	(5, 'c23d3515-9edf-3a11-252a-51e3bf18c27c', NULL, NULL),
	(5, 'c26ffcab-86cd-8a5b-7a22-c27f0b82d5fc', NULL, NULL),
	(5, 'cf87ffd5-b885-dff9-c796-9c315c531a8e', NULL, NULL),
	(5, 'd084112e-a639-b31b-dea9-e7d00ad17229', NULL, NULL),
	(5, 'd8d390ac-b11b-5d8f-68c9-c95647bf1870', NULL, NULL),
	(5, 'dbd1730b-b9f9-5f48-fd83-ef0f41d61ec2', NULL, NULL),
	(5, 'dc87d1e5-3abe-664e-83eb-0c563a2f571b', NULL, NULL),
	(5, 'de847f3a-2ce7-525b-7614-23f0d44c0b87', NULL, NULL),
	(5, 'e56fe962-7be0-1f31-25c2-d20b36a2c77d', NULL, NULL),
	(5, 'e781d305-fdfa-a48f-91ff-597564891201', NULL, NULL),
	(5, 'e8d5c01c-205b-c8ab-3b63-9c1e36b49b91', NULL, NULL),
	(5, 'fbf2ea24-77f4-36f0-7b79-cca9d377c44d', NULL, NULL),
	(5, 'fd2e43b2-2404-b8f0-e365-1cf44a15351d', NULL, NULL),
	(5, 'fdbe50f9-d83c-46e7-9519-1d6abeceb32d', NULL, NULL),
	(6, '9ca09fc0-6ddf-b81d-03ea-7bd3cfbc237e', NULL, NULL);
INSERT INTO released.sessions VALUES
	(2, '127.21.0.3', '3ca7e8e7-9dcb-fe0b-59ba-3d74caca763b', 'v1:XqaquPBM4SKFshFQBqlu3dfjOQoyGCOWkt5DfK+QMF5C0er3efed48gJGe2JDoRhH87y1tSgWCUlH8Rv0rhf4w63K4dnetsZpA6Wb3yS2JVJ5LYhEPTZ99rKvyBeJe8q3RksbAzq0S1nSa4omiDghaJecr69Ysmxb5BUu+tmuL7IOPWyMtwsimB5SM4Ln1nH55yotUyRQs/Mom7F9YT4hxiGicH3YLU38fxkjAoeOrXL9E1cUKFXveYuNDln/5guV7n8v3zr6NioAX0Y51fKeCp5nMxNwpcuNRyklICNHLXeTrkgbU/jAmj+WKHBeYIBiIe+WaUt/R6y/1gtXm+2AVxj4cFRdxYs4byMEg+yJpIOcco=');
INSERT INTO released.turns VALUES
	(2, '2025-12-23 12:47:41.18119+00'),
	(5, '2025-12-23 12:48:11.673481+00');
INSERT INTO released.watched VALUES
	('02e35860-019e-4737-8ce5-b16a55334c73', 'f3e97645-605a-e815-d28f-1430cff0db50', 4, 4, NULL, false, NULL, '{"url":"http://127.21.0.4:18125/","finalUrl":"http://127.21.0.4:18125/","depth":0,"contentType":"text/html","warnings":[],"fill":{"name":[1,1],"price":[0,1]}}', '{"name":"Prices","price":null}', '{}', '{"links":["http://127.21.0.4:18125/line","http://127.21.0.4:18125/hook","http://127.21.0.4:18125/buoy"],"nextLinks":[]}'),
	('02e35860-019e-4737-8ce5-b16a55334c73', '6b95c496-3c8b-09ee-2f1b-f6631d28fab4', 4, 4, NULL, false, '{"if-none-match":"\"1\""}', '{"url":"http://127.21.0.4:18125/hook","finalUrl":"http://127.21.0.4:18125/hook","depth":1,"contentType":"text/html","warnings":[],"fill":{"name":[1,1],"price":[1,1]}}', '{"name":"Hook","price":{"amount":1,"currency":"EUR"}}', '{}', NULL),
	('02e35860-019e-4737-8ce5-b16a55334c73', 'f4db949b-e07c-bd54-508a-6d2c0461e2a5', 4, 4, NULL, false, NULL, '{"url":"http://127.21.0.4:18125/line","finalUrl":"http://127.21.0.4:18125/line","depth":1,"contentType":"text/html","warnings":[],"fill":{"name":[1,1],"price":[1,1]}}', '{"name":"Line","price":{"amount":18,"currency":"EUR"}}', '{}', NULL),
	('02e35860-019e-4737-8ce5-b16a55334c73', '98794bc3-14ae-5c1a-8ba3-1f9f9f30fc6d', 4, 4, NULL, false, NULL, '{"url":"http://127.21.0.4:18125/buoy","finalUrl":"http://127.21.0.4:18125/buoy","depth":1,"contentType":"text/html","warnings":[],"fill":{"name":[1,1],"price":[1,1]}}', '{"name":"Buoy","price":{"amount":27.5,"currency":"EUR"}}', '{}', NULL);
INSERT INTO released.workers VALUES
	('fetcher-vm-e22c42', 'fetcher', 'queue', false, 256, 1798030090022, '{"load": 2, "pages": 14, "capacity": 256, "cpuPercent": 6, "memoryBytes": 210833408, "successRate": 0.9285714285714285, "meanResponseMs": 4.642857142857142}', '2025-12-23 12:47:40.011953+00', '2025-12-23 12:48:10.026844+00', '2025-12-23 12:48:20.026844+00', NULL, false),
	('api-vm-0f87d9', 'api', 'queue', false, 1, 1798030090391, '{"load": 0, "pages": 0, "capacity": 1, "cpuPercent": 6, "memoryBytes": 211095552, "successRate": null, "meanResponseMs": null}', '2025-12-23 12:47:40.366777+00', '2025-12-23 12:48:10.39286+00', '2025-12-23 12:48:20.39286+00', NULL, false),
	('parser-vm-a0a17f', 'parser', 'queue', false, 2, 1798030090021, '{"load": 0, "pages": 13, "capacity": 2, "cpuPercent": 6, "memoryBytes": 210833408, "successRate": 1, "meanResponseMs": 26.38540476923076}', '2025-12-23 12:47:39.998189+00', '2025-12-23 12:48:10.025676+00', '2025-12-23 12:48:20.025676+00', NULL, false),
	('renderer-vm-abb03b', 'renderer', 'queue', false, 4, 1798030090021, '{"load": 0, "pages": 0, "capacity": 4, "cpuPercent": 6, "memoryBytes": 210833408, "successRate": null, "meanResponseMs": null}', '2025-12-23 12:47:39.999798+00', '2025-12-23 12:48:10.026162+00', '2025-12-23 12:48:20.026162+00', NULL, false),
	('store-vm-cbc15c', 'store', 'queue', false, 4, 1798030091289, '{"load": 0, "pages": 15, "capacity": 4, "cpuPercent": 5, "memoryBytes": 211095552, "successRate": 1, "meanResponseMs": 9.859155199999957}', '2025-12-23 12:47:39.328533+00', '2025-12-23 12:48:11.293836+00', '2025-12-23 12:48:21.293836+00', NULL, false),
	('coordinator-vm-049db5', 'coordinator', 'queue', false, 1, 1798030091288, '{"load": 0, "pages": 0, "capacity": 1, "cpuPercent": 5, "memoryBytes": 211095552, "successRate": null, "meanResponseMs": null}', '2025-12-23 12:47:39.370672+00', '2025-12-23 12:48:11.295081+00', '2025-12-23 12:48:21.295081+00', NULL, false);
SELECT pg_catalog.setval('released.deliveries_no_seq', 1, true);
SELECT pg_catalog.setval('released.frontier_id_seq', 300, true);
SELECT pg_catalog.setval('released.jobs_no_seq', 6, true);
SELECT pg_catalog.setval('released.leases_id_seq', 15, true);
SELECT pg_catalog.setval('released.schedules_no_seq', 1, true);
ALTER TABLE ONLY released.activity
    ADD CONSTRAINT activity_pkey PRIMARY KEY (at, job_no);
ALTER TABLE ONLY released.contents
    ADD CONSTRAINT contents_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY released.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (no);
ALTER TABLE ONLY released.frontier
    ADD CONSTRAINT frontier_pkey PRIMARY KEY (job_no, host, due_at, id);
ALTER TABLE ONLY released.hosts
    ADD CONSTRAINT hosts_pkey PRIMARY KEY (name);
ALTER TABLE ONLY released.jobs
    ADD CONSTRAINT jobs_id_key UNIQUE (id);
ALTER TABLE ONLY released.jobs
    ADD CONSTRAINT jobs_idempotency_key_key UNIQUE (idempotency_key);
ALTER TABLE ONLY released.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (no);
ALTER TABLE ONLY released.kept
    ADD CONSTRAINT kept_pkey PRIMARY KEY (job_no, part, key);
ALTER TABLE ONLY released.leases
    ADD CONSTRAINT leases_pkey PRIMARY KEY (id);
ALTER TABLE ONLY released.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (name);
ALTER TABLE ONLY released.offers
    ADD CONSTRAINT offers_pkey PRIMARY KEY (batch_id);
ALTER TABLE ONLY released.queues
    ADD CONSTRAINT queues_pkey PRIMARY KEY (job_no, host);
ALTER TABLE ONLY released.reporter
    ADD CONSTRAINT reporter_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY released.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (job_no, seq);
ALTER TABLE ONLY released.robots
    ADD CONSTRAINT robots_pkey PRIMARY KEY (origin, agent);
ALTER TABLE ONLY released.schedules
    ADD CONSTRAINT schedules_id_key UNIQUE (id);
ALTER TABLE ONLY released.schedules
    ADD CONSTRAINT schedules_pkey PRIMARY KEY (no);
ALTER TABLE ONLY released.scopes
    ADD CONSTRAINT scopes_pkey PRIMARY KEY (job_no, name);
ALTER TABLE ONLY released.seen
    ADD CONSTRAINT seen_pkey PRIMARY KEY (job_no, key);
ALTER TABLE ONLY released.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (job_no, site, key);
ALTER TABLE ONLY released.turns
    ADD CONSTRAINT turns_pkey PRIMARY KEY (job_no);
ALTER TABLE ONLY released.watched
    ADD CONSTRAINT watched_pkey PRIMARY KEY (schedule_id, key);
ALTER TABLE ONLY released.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);
CREATE INDEX deliveries_by_job ON released.deliveries USING btree (job_no, no);
CREATE INDEX deliveries_due ON released.deliveries USING btree (due_at) WHERE (state = 'pending'::text);
CREATE INDEX jobs_by_schedule ON released.jobs USING btree (schedule_id, no) WHERE (schedule_id IS NOT NULL);
CREATE INDEX jobs_by_state ON released.jobs USING btree (state, no);
CREATE INDEX jobs_replaying ON released.jobs USING btree (no) WHERE ((source_id IS NOT NULL) AND (state = ANY (ARRAY['running'::text, 'paused'::text])));
CREATE INDEX jobs_sweeping ON released.jobs USING btree (no) WHERE sweeping;
CREATE INDEX kept_by_hash ON released.kept USING btree (hash);
CREATE INDEX leases_by_job ON released.leases USING btree (job_no);
CREATE INDEX leases_fetching ON released.leases USING btree (host) WHERE fetching;
CREATE INDEX offers_by_worker ON released.offers USING btree (worker_id);
CREATE INDEX queues_by_host ON released.queues USING btree (host);
CREATE INDEX queues_given_up ON released.queues USING btree (job_no) WHERE (given_up IS NOT NULL);
CREATE INDEX queues_ready ON released.queues USING btree (job_no, ready_at) WHERE (ready_at IS NOT NULL);
CREATE INDEX results_changed ON released.results USING btree (job_no, seq) WHERE changed;
CREATE INDEX results_unsuccessful ON released.results USING btree (job_no, outcome, seq) WHERE (outcome <> 'succeeded'::text);
CREATE INDEX schedules_due ON released.schedules USING btree (next_run_at) WHERE (state <> 'paused'::text);
CREATE INDEX watched_by_run ON released.watched USING btree (schedule_id, run_no);
CREATE INDEX watched_unread ON released.watched USING btree (schedule_id, run_no) WHERE unread;
ALTER TABLE ONLY released.kept
    ADD CONSTRAINT kept_hash_fkey FOREIGN KEY (hash) REFERENCES released.contents(hash);
