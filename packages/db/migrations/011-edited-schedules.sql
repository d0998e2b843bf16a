-- The job has been edited since the last run began. That run's data may be from other fields, so the next run has to
-- read each page whole, and not ask whether it has been modified.
ALTER TABLE schedules ADD COLUMN edited boolean NOT NULL DEFAULT false;
