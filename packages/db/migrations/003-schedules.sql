CREATE TABLE schedules (
  no bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  id uuid NOT NULL UNIQUE,
  state text NOT NULL CHECK (state IN ('active', 'paused', 'deleted')),
  -- The cron expression with its time zone, or the interval.
  cadence text NOT NULL,
  -- As in `jobs`. `urls` is the whole list, of which `spec` shows only the start.
  spec text NOT NULL,
  secrets text,
  urls text NOT NULL,
  -- For a deleted schedule, when to clear away more of its pages.
  next_run_at timestamptz NOT NULL,
  skipped_ticks bigint NOT NULL DEFAULT 0,
  -- Why the last tick could make no run.
  problem text,
  -- The success and fill rates of the last completed run, which may itself be deleted.
  last_rates text,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX schedules_due ON schedules (next_run_at) WHERE state <> 'paused';

ALTER TABLE jobs ADD COLUMN schedule_id uuid;
CREATE INDEX jobs_by_schedule ON jobs (schedule_id, no) WHERE schedule_id IS NOT NULL;

ALTER TABLE results ADD COLUMN changed boolean;
CREATE INDEX results_changed ON results (job_no, seq) WHERE changed;

-- The last good version of each page of a schedule.
CREATE TABLE watched (
  schedule_id uuid NOT NULL,
  key uuid NOT NULL,
  -- The last run that accounted for it. When a run ends, the pages with an earlier one have gone.
  run_no bigint NOT NULL,
  -- The run that read it, and so has its kept body.
  read_in bigint NOT NULL,
  -- The run in which it first answered 404 or 410.
  gone_in bigint,
  -- The run could not read it, and has yet to excuse the absence of the pages that it led to.
  unread boolean NOT NULL DEFAULT false,
  -- The headers of a conditional request.
  conditions text,
  -- Its URLs, type, warnings and fill counts.
  facts text NOT NULL,
  data text NOT NULL,
  outputs text NOT NULL,
  links text,
  PRIMARY KEY (schedule_id, key)
);
CREATE INDEX watched_by_run ON watched (schedule_id, run_no);
CREATE INDEX watched_unread ON watched (schedule_id, run_no) WHERE unread;
