import type { Stats, Timeline } from '../../../../packages/contracts/fleet.js';
import type { Job } from '../../../../packages/contracts/job.js';
import { useFilter } from '../core/address.js';
import { get } from '../core/api.js';
import { count, decimal, duration, percent } from '../core/format.js';
import { useFresh } from '../core/fresh.js';
import { currentRate, RateChart } from '../parts/chart.js';
import { JobsTable } from '../parts/job-parts.js';
import { Pager, useTrail } from '../parts/table.js';
import { Card, Choices, Empty, Figures, LinkButton, Muted, PageHead, type View } from '../parts/widgets.js';
import { Warnings } from './health.js';

const JOBS_A_PAGE = 20;
const FILTERS = ['all', 'running', 'paused', 'completed', 'cancelled'] as const;

const Activity = ({ stats, timeline }: { stats: Stats; timeline: Timeline }): View => (
  <Card title="Activity" tools={<Muted>last {duration(stats.windowSeconds * 1000)}</Muted>}>
    <div class="activity">
      <Figures
        entries={[
          ['Pages a second', decimal(currentRate(timeline))],
          ['URLs waiting', count(stats.pendingUrls)],
          ['Success rate', percent(stats.successRate)],
          ['Mean response', duration(stats.meanResponseMs)],
        ]}
      />
      <RateChart timeline={timeline} />
    </div>
  </Card>
);

const Welcome = (): View => (
  <Empty>
    <h3>No jobs yet</h3>
    <p>Paste the address of a page, and see its rows before the crawl starts.</p>
    <div class="actions">
      <a class="button primary" href="#/new">
        Make the first job
      </a>
      <LinkButton href="#/new?sample">Try the sample shop</LinkButton>
    </div>
  </Empty>
);

export function JobsPage(): View {
  const [filter, choose] = useFilter('state', FILTERS);
  const trail = useTrail('', filter);
  const state = filter === 'all' ? null : filter;
  const { value } = useFresh(
    () =>
      Promise.all([
        get<{ jobs: Job[]; nextCursor: string | null }>('jobs', { limit: JOBS_A_PAGE, cursor: trail.place, state }),
        get<Stats>('stats'),
        get<Timeline>('stats/timeline'),
      ]),
    [state, trail.place],
  );
  if (!value) return null;
  const [{ jobs, nextCursor }, stats, timeline] = value;
  const none = state || trail.place ? <Empty>No {state ?? 'more'} jobs.</Empty> : <Welcome />;
  return (
    <>
      <PageHead title="Jobs" about={`${count(stats.jobs.running)} running, ${count(stats.jobs.paused)} paused`} />
      <Warnings stats={stats} />
      <Activity stats={stats} timeline={timeline} />
      <Card title="Latest jobs" tools={<Choices label="State" options={FILTERS} chosen={filter} choose={choose} />}>
        {jobs.length > 0 ? <JobsTable label="Jobs" jobs={jobs} /> : none}
        <Pager trail={trail} next={nextCursor} />
      </Card>
    </>
  );
}
