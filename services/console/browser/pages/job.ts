import type { Timeline } from '../../../../packages/contracts/fleet.js';
import type { Job } from '../../../../packages/contracts/job.js';
import { get, post, remove } from '../core/api.js';
import { confirmed, toast } from '../core/dialogs.js';
import { h, type Child } from '../core/dom.js';
import { count, counted, decimal, duration, percent } from '../core/format.js';
import { keepFresh, setTitle, type Screen } from '../core/screen.js';
import { errorsCard } from '../parts/causes.js';
import { changeSummary } from '../parts/changes.js';
import { currentRate, rateChart } from '../parts/chart.js';
import { ageMs, nameOf, pagesDone, progressBar, stateBadge } from '../parts/job-parts.js';
import { specDetails } from '../parts/values.js';
import { webhooksCard } from '../parts/webhooks.js';
import { barList, button, card, empty, figures, linkButton, muted, notice, pageHead, when } from '../parts/widgets.js';
import { JobRows } from './job-rows.js';

function controls({ id, state, open, counts, spec, sourceId, scheduleId }: Job, refresh: () => Promise<void>): Child {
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
  const canRetry = counts.failed > 0 && state !== 'cancelled';
  return [
    // One key for both, so that the keyboard stays on the button when it turns into the other.
    state === 'running' && button('Pause', act('pause', 'The job is paused.'), { key: 'pace' }),
    state === 'paused' && button('Resume', act('resume', 'The job is running.'), { key: 'pace' }),
    open && button('Close', act('close', 'The job takes no more URLs.'), { title: 'Take no more URLs, and finish' }),
    canRetry && button('Retry failed', act('retry', `${counted(counts.failed, 'URL')} queued again.`)),
    (state === 'running' || state === 'paused') && button('Cancel', cancel),
    spec.keepBody === true && linkButton('Extract again', `#/jobs/${id}/reextract`),
    // A job that read kept bodies has no settings for fetching that would be fit to copy.
    !sourceId && linkButton('Duplicate', `#/new?from=${id}`),
    !sourceId && !scheduleId && state === 'completed' && linkButton('Repeat', `#/schedules/new?from=${id}`),
    button('Delete', erase, { class: 'button danger' }),
  ];
}

function progressCard(job: Job, timeline: Timeline): Child {
  const { counts, finishedAt } = job;
  const ageSeconds = Math.max(ageMs(job) / 1000, 0.001);
  const rate = finishedAt ? (counts.succeeded + counts.failed) / ageSeconds : currentRate(timeline, ageSeconds);
  const isMoving = job.state === 'running' && rate > 0 && counts.pending > 0;
  const summary = [`${pagesDone(job)} pages`, isMoving && ` · about ${duration((counts.pending / rate) * 1000)} left`];
  // A short job has no shape to show, and the server keeps an old one's steps for a limited time.
  const hasSteps = !finishedAt || timeline.steps.filter(({ succeeded, failed }) => succeeded + failed > 0).length > 2;
  return card(
    'Progress',
    muted(summary),
    progressBar(job),
    figures([
      ['Succeeded', count(counts.succeeded)],
      ['Failed', count(counts.failed), counts.failed > 0 && 'bad'],
      ['Skipped', count(counts.skipped)],
      ['Waiting', count(counts.pending)],
      ['Pages a second', decimal(rate)],
    ]),
    hasSteps && rateChart(timeline, finishedAt ? 'end' : 'now'),
  );
}

function fillCard({ fillRates, spec }: Job): Child {
  const rows = Object.entries(fillRates).map(([name, share]) => ({
    name,
    share,
    tone: share >= 0.9 ? ('good' as const) : share >= 0.5 ? ('warn' as const) : ('bad' as const),
    figure: percent(share),
  }));
  const none = empty(spec.extract ? 'No page has been read yet.' : 'This job extracts no fields.');
  return card('Fields filled', null, rows.length > 0 ? barList(rows) : none);
}

function notices(job: Job): Child {
  const { waitingOn, limitsReached, scheduleId, sourceId } = job;
  const link = (text: string, href: string): Child => h('a', { href }, text);
  const limits = limitsReached.map((limit) => `follow.${limit}`).join(' and ');
  return [
    waitingOn && notice('warn', 'Waiting:', waitingOn),
    scheduleId &&
      notice(
        'busy',
        `${changeSummary(job)}.`,
        'This is a run of ',
        link('a schedule', `#/schedules/${scheduleId}`),
        '.',
      ),
    sourceId &&
      notice('calm', 'No requests.', 'It reads the bodies kept by ', link('another job', `#/jobs/${sourceId}`), '.'),
    limits && notice('calm', 'Limit reached:', `${limits} kept some links out of this job.`),
  ];
}

const about = (job: Job): Child => [
  ['Started ', when(job.createdAt), job.finishedAt && ` · took ${duration(ageMs(job))}`],
  [job.priority > 0 && ` · priority ${job.priority}`, ' · ', h('code', {}, job.id)],
];

export function jobPage(screen: Screen): void {
  const refresh = keepFresh(screen, load);
  const rows = new JobRows(refresh);

  async function load(): Promise<Child> {
    const job = await get<Job>(`jobs/${screen.id}`);
    const [timeline, rowsCard] = await Promise.all([
      get<Timeline>('stats/timeline', { jobId: job.id }),
      rows.load(job),
    ]);
    setTitle(screen, nameOf(job.spec));
    return [
      pageHead([h('bdi', {}, nameOf(job.spec)), ' ', stateBadge(job)], about(job), controls(job, refresh)),
      notices(job),
      h('div', { class: 'columns overview' }, progressCard(job, timeline), fillCard(job), errorsCard(job.errors)),
      rowsCard,
      Boolean(job.spec.webhook) && webhooksCard(job.webhooks),
      specDetails(job.spec),
    ];
  }
}
