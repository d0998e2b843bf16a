import type { Job } from '../../contracts/job.js';
import type { Alert, Rates, Sample } from '../webhooks/alerts.js';

/** What a job remembers for its schedule and its webhook. It is stored with the job's tally. */
export interface WatchState {
  changes?: NonNullable<Job['changes']>;
  /** Of the schedule's last completed run. */
  lastRates?: Rates;
  /** A sitemap could not be read, so nothing follows from a page's absence. */
  lostSitemap?: boolean;
  /** The job's counts at the end of the last stretch that was judged. */
  judged?: Sample;
  /** Each is sent once. */
  alerted?: Alert['alert'][];
  /** How many differences the webhook has been told of. */
  announced?: number;
}
