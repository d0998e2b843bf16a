-- How each host has treated each job. Apart from `queues`, so that freeing a slot never waits for a store's lock.
CREATE TABLE standings (
  job_no bigint NOT NULL,
  host text COLLATE "C" NOT NULL,
  -- The last page that the host served to the job.
  witness text,
  failures_in_a_row integer NOT NULL,
  -- The rest are set only while the host seems to be down.
  rests integer NOT NULL,
  down_since timestamptz,
  rests_until timestamptz,
  PRIMARY KEY (job_no, host)
) WITH (fillfactor = 70);
CREATE INDEX standings_down ON standings (job_no, down_since) WHERE down_since IS NOT NULL;

ALTER TABLE leases
  -- It tries a host that seems to be down, and no other slice of its job and host may be out beside it.
  ADD COLUMN probe boolean NOT NULL DEFAULT false,
  ADD COLUMN leased_at timestamptz NOT NULL DEFAULT now();
