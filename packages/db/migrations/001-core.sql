-- Text that came from a site or a user is kept as JSON in `text` columns, since `jsonb` refuses NUL.

CREATE TABLE jobs (
  -- The short key by which the large tables refer to a job.
  no bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  id uuid NOT NULL UNIQUE,
  state text NOT NULL CHECK (state IN ('running', 'paused', 'completed', 'cancelled', 'deleted')),
  open boolean NOT NULL,
  priority smallint NOT NULL,
  -- The role that fetches for it.
  fetched_by text NOT NULL,
  -- The kinds of worker that can, and may, make its requests. See `workers.link`.
  links text[] NOT NULL,
  delay_ms integer NOT NULL,
  concurrency integer NOT NULL,
  -- With secrets masked. The parts that hold them are in `secrets`, encrypted.
  spec text NOT NULL,
  secrets text,
  idempotency_key text UNIQUE,
  request_digest text,
  total bigint NOT NULL DEFAULT 0,
  succeeded bigint NOT NULL DEFAULT 0,
  failed bigint NOT NULL DEFAULT 0,
  skipped bigint NOT NULL DEFAULT 0,
  -- Sitemaps still to be read. They are not in `total` unless they fail.
  sitemaps_pending bigint NOT NULL DEFAULT 0,
  last_seq bigint NOT NULL DEFAULT 0,
  -- Errors by code, field fill counts and limits reached.
  tally text NOT NULL DEFAULT '{}',
  -- Why Longline itself paused the job.
  problem text,
  -- It has rows left to clear away after a cancel or a delete.
  sweeping boolean NOT NULL DEFAULT false,
  created_at timestamptz NOT NULL DEFAULT now(),
  finished_at timestamptz
) WITH (fillfactor = 50);
CREATE INDEX jobs_by_state ON jobs (state, no);
CREATE INDEX jobs_sweeping ON jobs (no) WHERE sweeping;

-- Apart from `jobs`, so that leasing never waits for a store's lock.
CREATE TABLE turns (job_no bigint PRIMARY KEY, leased_at timestamptz NOT NULL);

-- Every URL that a job has accepted.
CREATE TABLE seen (
  job_no bigint NOT NULL,
  key uuid NOT NULL,
  -- Only under a depth limit: the shortest way found to the page, and its links, to walk again on finding a shorter.
  depth integer,
  links text,
  PRIMARY KEY (job_no, key)
);

-- The hosts or domains that links may lead to, and the origins that get credentials.
CREATE TABLE scopes (job_no bigint NOT NULL, name text COLLATE "C" NOT NULL, PRIMARY KEY (job_no, name));

-- URLs waiting to be leased. An accepted URL is in exactly one of frontier, leases and results.
CREATE TABLE frontier (
  job_no bigint NOT NULL,
  due_at timestamptz NOT NULL,
  id bigint GENERATED ALWAYS AS IDENTITY (CACHE 100),
  host text COLLATE "C" NOT NULL,
  item text NOT NULL,
  PRIMARY KEY (job_no, host, due_at, id)
) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 20000);

-- One row for each host of a job. Leasing chooses among these, so its cost does not grow with the frontier.
CREATE TABLE queues (
  job_no bigint NOT NULL,
  host text COLLATE "C" NOT NULL,
  -- No URL is due before this; null when there is none. Scans start here and so pass no deleted rows.
  head_due_at timestamptz,
  -- When it is next worth looking at.
  ready_at timestamptz,
  leased_at timestamptz,
  crawl_delay_ms integer NOT NULL DEFAULT 0,
  -- The error for its URLs, once the host has been given up.
  given_up text,
  PRIMARY KEY (job_no, host)
);
CREATE INDEX queues_ready ON queues (job_no, ready_at) WHERE ready_at IS NOT NULL;
CREATE INDEX queues_by_host ON queues (host);
CREATE INDEX queues_given_up ON queues (job_no) WHERE given_up IS NOT NULL;

-- One row for each slice in flight. Deleting it is the fence: whoever deletes it settles its URLs.
CREATE TABLE leases (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  batch_id uuid NOT NULL,
  job_no bigint NOT NULL,
  worker_id text NOT NULL,
  host text COLLATE "C" NOT NULL,
  -- True while it holds slots of its host; false while its pages are on their way through the parsers.
  fetching boolean NOT NULL DEFAULT true,
  slots integer NOT NULL,
  -- Its share of its worker's capacity.
  lanes real NOT NULL,
  -- No other slice of the host may be out beside it.
  exclusive boolean NOT NULL,
  -- The host's limits when it was leased, without any slowdown.
  delay_ms integer NOT NULL,
  concurrency integer NOT NULL,
  robots_only boolean NOT NULL,
  -- Its one page is suspected of killing workers, and no other such page of the job may be out beside it.
  solitary boolean NOT NULL,
  urls integer NOT NULL,
  bytes integer NOT NULL DEFAULT 0,
  parcel_id text,
  expires_at timestamptz NOT NULL,
  items text NOT NULL
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);
CREATE INDEX leases_fetching ON leases (host) WHERE fetching;
CREATE INDEX leases_by_job ON leases (job_no);

CREATE TABLE hosts (
  name text COLLATE "C" PRIMARY KEY,
  last_request_at timestamptz,
  paused_until timestamptz,
  pause_reason text,
  slowdown_ms integer NOT NULL DEFAULT 0,
  latency_ms real,
  baseline_ms real,
  failures_in_a_row integer NOT NULL DEFAULT 0,
  rests integer NOT NULL DEFAULT 0
) WITH (fillfactor = 70);

CREATE TABLE robots (
  origin text COLLATE "C" NOT NULL,
  agent text COLLATE "C" NOT NULL,
  policy text NOT NULL,
  expires_at timestamptz NOT NULL,
  PRIMARY KEY (origin, agent)
);

-- A job's cookies and tokens, encrypted.
CREATE TABLE sessions (
  job_no bigint NOT NULL,
  site text COLLATE "C" NOT NULL,
  key uuid NOT NULL,
  entry text NOT NULL,
  PRIMARY KEY (job_no, site, key)
);

CREATE TABLE results (
  job_no bigint NOT NULL,
  -- Given under the job's lock, so a reader that has seen one has seen all before it.
  seq bigint NOT NULL,
  outcome text NOT NULL,
  kind text NOT NULL,
  -- The result as the API gives it.
  doc text NOT NULL,
  PRIMARY KEY (job_no, seq)
);
CREATE INDEX results_unsuccessful ON results (job_no, outcome, seq) WHERE outcome <> 'succeeded';

-- What each job did in each ten seconds, for rates and the health report.
CREATE TABLE activity (
  at timestamptz NOT NULL,
  job_no bigint NOT NULL,
  tally jsonb NOT NULL,
  PRIMARY KEY (at, job_no)
) WITH (fillfactor = 50);

CREATE TABLE workers (
  id text PRIMARY KEY,
  role text NOT NULL,
  -- How batches reach it: `queue`, or for a device `paced` or `plain`.
  link text NOT NULL,
  draining boolean NOT NULL,
  capacity integer NOT NULL,
  clock_ms double precision NOT NULL,
  vitals jsonb NOT NULL,
  started_at timestamptz NOT NULL DEFAULT now(),
  seen_at timestamptz NOT NULL,
  -- It is dead after this.
  expires_at timestamptz NOT NULL,
  -- A device is waiting for a batch until then.
  wants_until timestamptz,
  -- Set once its queue has been removed.
  buried boolean NOT NULL DEFAULT false
) WITH (fillfactor = 50);

-- Batches leased to devices, encrypted, for as long as they are being fetched.
CREATE TABLE offers (
  batch_id uuid PRIMARY KEY,
  worker_id text NOT NULL,
  taken boolean NOT NULL DEFAULT false,
  batch text NOT NULL
);
CREATE INDEX offers_by_worker ON offers (worker_id);
