-- Members of the result's JSON beside `doc`: its meta, foundOn, rendered and method. Null when all have their defaults.
ALTER TABLE results ADD COLUMN extras text;
-- These two are null where the result's URL says all. A failed result keeps its request, to be retried.
ALTER TABLE results ADD COLUMN key uuid;
ALTER TABLE results ADD COLUMN request text;

WITH sent AS (
  SELECT no, fetched_by = 'renderer' AS rendered,
    nullif(substring(spec FROM '"request":\{"method":"([A-Z]+)"'), 'GET') AS method
  FROM jobs
)
UPDATE results SET extras = '"meta":{},"foundOn":null,"rendered":' || (rendered AND outcome = 'succeeded')
  || CASE WHEN kind = 'seed' THEN coalesce(',"method":"' || method || '"', '') ELSE '' END
FROM sent WHERE job_no = no AND (rendered OR method IS NOT NULL);

-- Whatever a device of format 1 may fetch, so may one of format 2.
UPDATE jobs SET links = links || '{paced-2}' WHERE 'paced' = ANY (links);
