import { useRef } from 'preact/hooks';
import type { Timeline } from '../../../../packages/contracts/fleet.js';
import type { Job } from '../../../../packages/contracts/job.js';
import { useFilter, useTitle } from '../core/address.js';
import { get, post, remove } from '../core/api.js';
import { confirmed, toast } from '../core/dialogs.js';
import { capitalised, count, counted, decimal, duration, percent } from '../core/format.js';
import { useFresh } from '../core/fresh.js';
import { ErrorsCard } from '../parts/causes.js';
import { changeSummary } from '../parts/changes.js';
import { currentRate, RateChart } from '../parts/chart.js';
import { ageMs, pagesDone, ProgressBar, stateBadge, titleOf } from '../parts/job-parts.js';
import { useTrail } from '../parts/table.js';
import { SpecDetails } from '../parts/values.js';
import { WebhooksCard } from '../parts/webhooks.js';
import {
  BarList,
  Button,
  Card,
  Empty,
  Figures,
  LinkButton,
  Muted,
  NotFound,
  Notice,
  PageHead,
  When,
  type View,
} from '../parts/widgets.js';
import { defaultFilter, FILTERS, FIRST_PLACE, JobRows, readRowPage, type RowPage } from './job-rows.js';

function Controls({ job, refresh }: { job: Job; refresh(): Promise<void> }): View {
  const { id, state, open, counts, spec, sourceId, scheduleId } = job;
  const act = (action: string, report: string) => async (): Promise<void> => {
    await post(`jobs/${id}/${action}`);
    toast(report);
    await refresh();
  };
  async function cancel(): Promise<void> {
    const consequence = 'Its results so far are kept and its waiting URLs are skipped. It cannot be resumed.';
    if (await confirmed('Cancel the job', consequence)) await act('cancel', 'The job is cancelled.')();
  }
  async function erase(): Promise<void> {
    if (!(await confirmed('Delete the job', 'The job and all its results are removed for good.'))) return;
    await remove(`jobs/${id}`);
    toast('The job is deleted.');
    location.replace('#/jobs');
  }
  const isLive = state === 'running' || state === 'paused';
  const pace = state === 'paused' ? act('resume', 'The job is running.') : act('pause', 'The job is paused.');
  return (
    <>
      {isLive && <Button work={pace}>{state === 'paused' ? 'Resume' : 'Pause'}</Button>}
      {open && (
        <Button work={act('close', 'The job takes no more URLs.')} title="Take no more URLs, and finish">
          Close
        </Button>
      )}
      {counts.failed > 0 && state !== 'cancelled' && (
        <Button work={act('retry', `${counted(counts.failed, 'URL')} queued again.`)}>Retry failed</Button>
      )}
      {isLive && <Button work={cancel}>Cancel</Button>}
      {spec.keepBody === true && <LinkButton href={`#/jobs/${id}/reextract`}>Extract again</LinkButton>}
      {/* A job that read kept bodies has no settings for fetching that would be fit to copy. */}
      {!sourceId && <LinkButton href={`#/new?from=${id}`}>Duplicate</LinkButton>}
      {!sourceId && !scheduleId && state === 'completed' && (
        <LinkButton href={`#/schedules/new?from=${id}`}>Run on a schedule</LinkButton>
      )}
      <Button work={erase} class="button danger">
        Delete
      </Button>
    </>
  );
}

function Progress({ job, timeline }: { job: Job; timeline: Timeline }): View {
  const { counts, finishedAt } = job;
  const ageSeconds = Math.max(ageMs(job) / 1000, 0.001);
  const rate = finishedAt ? (counts.succeeded + counts.failed) / ageSeconds : currentRate(timeline, ageSeconds);
  const isMoving = job.state === 'running' && rate > 0 && counts.pending > 0;
  const left = isMoving && ` · about ${duration((counts.pending / rate) * 1000)} left`;
  // A short job has no shape to show, and the server keeps an old one's steps for a limited time.
  const hasSteps = !finishedAt || timeline.steps.filter(({ succeeded, failed }) => succeeded + failed > 0).length > 2;
  return (
    <Card
      title="Progress"
      tools={
        <Muted>
          {pagesDone(job)} pages{left}
        </Muted>
      }
    >
      <ProgressBar job={job} />
      <Figures
        entries={[
          ['Succeeded', count(counts.succeeded)],
          ['Failed', count(counts.failed), counts.failed > 0 && 'bad'],
          ['Skipped', count(counts.skipped)],
          ['Waiting', count(counts.pending)],
          ['Pages a second', decimal(rate)],
        ]}
      />
      {hasSteps && <RateChart timeline={timeline} ending={finishedAt ? 'end' : 'now'} />}
    </Card>
  );
}

function FillRates({ job: { fillRates, spec } }: { job: Job }): View {
  const rows = Object.entries(fillRates).map(([name, share]) => ({
    name,
    share,
    tone: share >= 0.9 ? ('good' as const) : share >= 0.5 ? ('warn' as const) : ('bad' as const),
    figure: percent(share),
  }));
  const none = spec.extract ? 'No page has been read yet.' : 'This job extracts no fields.';
  return <Card title="Fields filled">{rows.length > 0 ? <BarList rows={rows} /> : <Empty>{none}</Empty>}</Card>;
}

function Notices({ job }: { job: Job }): View {
  const { waitingOn, limitsReached, scheduleId, sourceId } = job;
  const limits = limitsReached.map((limit) => `follow.${limit}`).join(' and ');
  return (
    <>
      {waitingOn && (
        <Notice tone="warn" lead="Waiting:">
          {waitingOn}
        </Notice>
      )}
      {scheduleId && (
        <Notice tone="busy" lead={`${changeSummary(job)}.`}>
          This is a run of <a href={`#/schedules/${scheduleId}`}>a schedule</a>.
        </Notice>
      )}
      {sourceId && (
        <Notice tone="calm" lead="No requests.">
          It reads the bodies kept by <a href={`#/jobs/${sourceId}`}>another job</a>.
        </Notice>
      )}
      {job.notices.map(({ code, message }) => (
        <Notice key={code} tone="warn" lead={`${capitalised(code.replaceAll('_', ' '))}:`}>
          {message}
        </Notice>
      ))}
      {limits && (
        <Notice tone="calm" lead="Limit reached:">
          {limits} kept some links out of this job.
        </Notice>
      )}
    </>
  );
}

export function JobPage({ id }: { id: string }): View {
  const [chosen, choose] = useFilter('show', ['', ...FILTERS]);
  const trail = useTrail(FIRST_PLACE, chosen);
  const last = useRef<RowPage>(undefined);
  const { value, missing, refresh } = useFresh(async () => {
    const job = await get<Job>(`jobs/${id}`);
    const [timeline, page] = await Promise.all([
      get<Timeline>('stats/timeline', { jobId: job.id }),
      readRowPage(job, chosen || defaultFilter(job), trail, last.current),
    ]);
    return { job, timeline, page: (last.current = page) };
  }, [chosen, trail.place]);
  useTitle(value && titleOf(value.job));
  if (!value) return <NotFound message={missing} />;
  const { job, timeline, page } = value;
  const about = (
    <>
      Started <When time={job.createdAt} />
      {job.finishedAt && ` · took ${duration(ageMs(job))}`}
      {job.priority > 0 && ` · priority ${job.priority}`} · <code>{job.id}</code>
    </>
  );
  return (
    <>
      <PageHead
        title={
          <>
            <bdi>{titleOf(job)}</bdi> {stateBadge(job)}
          </>
        }
        about={about}
      >
        <Controls job={job} refresh={refresh} />
      </PageHead>
      <Notices job={job} />
      <div class="columns overview">
        <Progress job={job} timeline={timeline} />
        <FillRates job={job} />
        <ErrorsCard errors={job.errors} />
      </div>
      <JobRows job={job} page={page} trail={trail} choose={choose} />
      {Boolean(job.spec.webhook) && <WebhooksCard deliveries={job.webhooks} />}
      <SpecDetails spec={job.spec} />
    </>
  );
}
