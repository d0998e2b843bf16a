import type { Stats, Timeline } from '../../../../packages/contracts/fleet.js';
import type { Job, JobState } from '../../../../packages/contracts/job.js';
import { get } from '../core/api.js';
import { h, type Child } from '../core/dom.js';
import { count, decimal, duration, percent } from '../core/format.js';
import { keepFresh, type Screen } from '../core/screen.js';
import { currentRate, rateChart } from '../parts/chart.js';
import { jobsTable } from '../parts/job-parts.js';
import { Pager } from '../parts/table.js';
import { card, choices, empty, figures, linkButton, muted, pageHead } from '../parts/widgets.js';
import { warningsOf } from './health.js';

const JOBS_A_PAGE = 20;

const FILTERS: [string, JobState | null][] = [
  ['all', null],
  ['running', 'running'],
  ['paused', 'paused'],
  ['completed', 'completed'],
  ['cancelled', 'cancelled'],
];

function activityCard(stats: Stats, timeline: Timeline): Child {
  const numbers = figures([
    ['Pages a second', decimal(currentRate(timeline))],
    ['URLs waiting', count(stats.pendingUrls)],
    ['Success rate', percent(stats.successRate)],
    ['Mean response', duration(stats.meanResponseMs)],
  ]);
  const span = muted(`last ${duration(stats.windowSeconds * 1000)}`);
  return card('Activity', span, h('div', { class: 'activity' }, numbers, rateChart(timeline)));
}

const welcome = (): Child =>
  empty(
    h('h3', {}, 'No jobs yet'),
    h('p', {}, 'Give a URL and name the fields you want. You see the rows before the crawl starts.'),
    linkButton('Make the first job', '#/new'),
  );

export function jobsPage(screen: Screen): void {
  let state: JobState | null = null;
  const pager = new Pager('', keepFresh(screen, load));

  async function load(): Promise<Child> {
    const [{ jobs, nextCursor }, stats, timeline] = await Promise.all([
      get<{ jobs: Job[]; nextCursor: string | null }>('jobs', { limit: JOBS_A_PAGE, cursor: pager.place, state }),
      get<Stats>('stats'),
      get<Timeline>('stats/timeline'),
    ]);
    const filter = choices('State', FILTERS, state, (chosen) => {
      state = chosen;
      return pager.restart();
    });
    const none = state || pager.pagesBefore > 0 ? empty(`No ${state ?? 'more'} jobs.`) : welcome();
    return [
      pageHead('Jobs', `${count(stats.jobs.running)} running, ${count(stats.jobs.paused)} paused`),
      warningsOf(stats),
      activityCard(stats, timeline),
      card('Latest jobs', filter, jobs.length > 0 ? jobsTable('Jobs', jobs) : none, pager.view(nextCursor)),
    ];
  }
}
