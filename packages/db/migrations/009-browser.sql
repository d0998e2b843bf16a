-- Fetchers fetch for the job, and renderers take the pages or the login that need a browser.
ALTER TABLE jobs ADD COLUMN may_render boolean NOT NULL DEFAULT false;

-- What a job with `render: "auto"` has learned of the host.
ALTER TABLE queues ADD COLUMN render_notes text;
