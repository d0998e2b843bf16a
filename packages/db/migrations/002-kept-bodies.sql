-- The job whose kept bodies this one reads in place of the site.
ALTER TABLE jobs ADD COLUMN source_id uuid;
CREATE INDEX jobs_replaying ON jobs (no) WHERE source_id IS NOT NULL AND state IN ('running', 'paused');

-- Each distinct body or screenshot once, however many pages and jobs have it.
CREATE TABLE contents (
  -- SHA-256 of the decoded bytes, in hex.
  hash text COLLATE "C" PRIMARY KEY,
  coding text NOT NULL,
  bytes integer NOT NULL,
  packed bytea NOT NULL
);
-- It is compressed already.
ALTER TABLE contents ALTER COLUMN packed SET STORAGE EXTERNAL;

-- Which page of which job has which content. A content goes with the last row that names it.
CREATE TABLE kept (
  job_no bigint NOT NULL,
  part text NOT NULL CHECK (part IN ('body', 'screenshot')),
  key uuid NOT NULL,
  hash text COLLATE "C" NOT NULL REFERENCES contents,
  -- The page's URLs, status and headers.
  response text NOT NULL,
  PRIMARY KEY (job_no, part, key)
);
CREATE INDEX kept_by_hash ON kept (hash);
