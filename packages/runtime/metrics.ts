// Labels stay bounded: no URL, host or job id.
import { Counter, Histogram } from 'prom-client';
import { PAGE_ERROR_CODES } from '../contracts/errors.js';
import { OUTCOMES } from '../contracts/job.js';

const WORK_BUCKETS_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

export const metrics = {
  pages: new Counter({ name: 'longline_pages_total', help: 'Results stored.', labelNames: ['outcome'] }),
  errors: new Counter({ name: 'longline_errors_total', help: 'Failed and skipped results.', labelNames: ['code'] }),
  retries: new Counter({ name: 'longline_retries_total', help: 'URLs put back to be tried again.' }),
  reassigned: new Counter({ name: 'longline_batches_reassigned_total', help: 'Batches whose work was leased again.' }),
  responses: new Counter({
    name: 'longline_responses_total',
    help: 'Responses by status class.',
    labelNames: ['class'],
  }),
  fetchedBytes: new Counter({ name: 'longline_fetched_bytes_total', help: 'Bytes of bodies, after decoding.' }),
  fetchSeconds: new Histogram({
    name: 'longline_fetch_duration_seconds',
    help: 'Time on the network for one page.',
    buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
  }),
  parseSeconds: new Histogram({
    name: 'longline_parse_duration_seconds',
    help: 'Time to parse one page and extract its data.',
    buckets: WORK_BUCKETS_SECONDS,
  }),
  leaseSeconds: new Histogram({
    name: 'longline_lease_duration_seconds',
    help: 'Time of one round of leasing.',
    buckets: WORK_BUCKETS_SECONDS,
  }),
  storeSeconds: new Histogram({
    name: 'longline_store_duration_seconds',
    help: 'Time of the transaction that stores one batch of pages.',
    buckets: WORK_BUCKETS_SECONDS,
  }),
};

// A series that is born at 1 shows no increase, so the first error of a kind would go unseen.
for (const outcome of OUTCOMES) metrics.pages.inc({ outcome }, 0);
for (const code of PAGE_ERROR_CODES) metrics.errors.inc({ code }, 0);
for (const digit of [1, 2, 3, 4, 5]) metrics.responses.inc({ class: `${digit}xx` }, 0);

/** A coordinator in this process sets `read`. It gives the gauges as text, or null while another exports them. */
export const fleetGauges: { read?: () => Promise<string | null> } = {};
