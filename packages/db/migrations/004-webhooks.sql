-- Events for webhooks, written by the transactions that cause them. One that is pending outlives its job.
CREATE TABLE deliveries (
  no bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  id uuid NOT NULL,
  job_no bigint NOT NULL,
  type text NOT NULL,
  state text NOT NULL DEFAULT 'pending' CHECK (state IN ('pending', 'delivered', 'failed')),
  -- A digest of the URL, by which one receiver is kept from taking every connection.
  receiver text NOT NULL,
  -- These two are dropped when it is no longer pending. `secrets` is encrypted, and holds the URL.
  secrets text,
  payload text,
  -- Raised by each claim, so that a sender which was given up for dead cannot record over its successor.
  claims integer NOT NULL DEFAULT 0,
  attempts text NOT NULL DEFAULT '[]',
  due_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX deliveries_by_job ON deliveries (job_no, no);
CREATE INDEX deliveries_due ON deliveries (due_at) WHERE state = 'pending';
