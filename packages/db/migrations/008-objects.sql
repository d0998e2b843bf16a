-- A content is either in `packed` or, with LONGLINE_BLOB_URL, an object in a bucket.
ALTER TABLE contents ALTER COLUMN packed DROP NOT NULL, ADD COLUMN object_key text, ADD COLUMN object_bytes integer;

-- Objects that no content names: those on their way in, and those to be removed. A row is written before its object,
-- so no crash can leave an object that nothing knows of.
CREATE TABLE loose_objects (
  key text PRIMARY KEY,
  job_no bigint,
  -- Set from when the object is whole until its removal begins. Only then may a content take it.
  ready_hash text COLLATE "C",
  coding text,
  bytes integer,
  remove_at timestamptz NOT NULL DEFAULT now(),
  -- Until then an upload may still arrive, so an earlier removal is done again.
  quiet_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX loose_objects_ready ON loose_objects (ready_hash) WHERE ready_hash IS NOT NULL;
CREATE INDEX loose_objects_by_job ON loose_objects (job_no) WHERE job_no IS NOT NULL;
CREATE INDEX loose_objects_due ON loose_objects (remove_at);

-- Why a job waits for the bucket, while it does.
CREATE TABLE bucket_waits (job_no bigint PRIMARY KEY, problem text NOT NULL);
