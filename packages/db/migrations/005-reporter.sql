-- The one coordinator that exports the fleet-wide gauges.
CREATE TABLE reporter (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  worker_id text NOT NULL,
  expires_at timestamptz NOT NULL
);
