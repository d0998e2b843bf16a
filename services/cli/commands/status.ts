import type { HostInfo, Job, JobState, Stats, WorkerInfo } from '../../../packages/sdk/client.js';
import { standardOutput } from '../output/output.js';
import { describeCounts, describeTally } from '../output/progress.js';
import { connect } from '../input/remote.js';
import { formatCount, formatTable, printable, safeJson } from '../output/terminal.js';
import { deliveryFacts } from '../output/webhooks.js';

export interface StatusFlags {
  showDevices?: boolean;
  showHosts?: boolean;
  showMetrics?: boolean;
  json?: boolean;
  state?: JobState;
  limit: number;
}

export async function runStatus(jobId: string | undefined, flags: StatusFlags): Promise<void> {
  const client = connect();
  const [subject, workers, hosts, stats] = await Promise.all([
    jobId === undefined ? client.list({ limit: flags.limit, state: flags.state }) : client.get(jobId),
    flags.showDevices ? client.workers() : undefined,
    flags.showHosts ? client.hosts() : undefined,
    flags.showMetrics ? client.stats() : undefined,
  ]);
  const sections = flags.json
    ? [`${safeJson({ ...subject, workers, hosts, stats }, 2)}\n`]
    : [
        'jobs' in subject ? describeJobs(subject.jobs, subject.nextCursor !== null) : describeJob(subject),
        workers && describeWorkers(workers),
        hosts && describeHosts(hosts),
        stats && describeStats(stats),
      ];
  await standardOutput.write([sections.filter(Boolean).join('\n')]);
}

const percent = (share: number | null) => (share === null ? '' : `${Number((share * 100).toFixed(1))}%`);
const milliseconds = (ms: number | null) => (ms === null ? '' : `${formatCount(Math.round(ms))} ms`);

function timeAgo(time: string): string {
  const seconds = Math.max(0, (Date.now() - Date.parse(time)) / 1000);
  const [size, unit] = (
    [
      [86_400, 'd'],
      [3600, 'h'],
      [60, 'min'],
    ] as const
  ).find(([least]) => seconds >= least) ?? [1, 's'];
  return `${Math.floor(seconds / size)} ${unit} ago`;
}

export function formatFacts(facts: [name: string, value: string | null][]): string {
  return facts.map(([name, value]) => (value ? `${name.padEnd(15)}${printable(value)}\n` : '')).join('');
}

function describeJobs(jobs: Job[], hasMore: boolean): string {
  if (jobs.length === 0) return 'No jobs.\n';
  const isAnyWaiting = jobs.some((job) => job.waitingOn);
  const table = formatTable(
    jobs.map(({ id, name, state, counts, createdAt, waitingOn }) => ({
      job: id,
      name: name ?? '',
      state,
      done: formatCount(counts.total - counts.pending),
      failed: formatCount(counts.failed),
      pending: formatCount(counts.pending),
      created: timeAgo(createdAt),
      ...(isAnyWaiting && { 'waiting on': waitingOn ?? '' }),
    })),
  );
  return hasMore ? `${table}There are older jobs; raise --limit to see them.\n` : table;
}

function describeJob(job: Job): string {
  const fillRates = Object.entries(job.fillRates).map(([field, share]) => `${field} ${percent(share)}`);
  return formatFacts([
    ['Job', job.id],
    ['Name', job.name],
    ['State', job.open ? `${job.state}, open for more URLs` : job.state],
    ['Waiting on', job.waitingOn],
    ['Pages', `${formatCount(job.counts.total)}: ${describeCounts(job)}`],
    ['Errors', describeTally(job.errors)],
    ...(job.notices ?? []).map(({ code, message }): [string, string] => ['Notice', `${code}: ${message}`]),
    ['Fields filled', fillRates.join(', ')],
    ['Limits reached', job.limitsReached.join(', ')],
    ['Schedule', job.scheduleId],
    ['Changes', job.changes && describeTally(job.changes)],
    ['Bodies from', job.sourceId],
    ['Priority', String(job.priority)],
    ['Created', job.createdAt],
    ['Finished', job.finishedAt],
    ...job.webhooks.flatMap(deliveryFacts),
  ]);
}

function describeWorkers(workers: WorkerInfo[]): string {
  if (workers.length === 0) return 'No workers.\n';
  return formatTable(
    workers.map((worker) => ({
      worker: worker.id,
      role: worker.remote ? `${worker.role} (remote)` : worker.role,
      state: worker.state,
      load: `${worker.load}/${worker.capacity}`,
      pages: formatCount(worker.pages),
      success: percent(worker.successRate),
      response: milliseconds(worker.meanResponseMs),
      seen: timeAgo(worker.lastSeenAt),
    })),
  );
}

function describeHosts(hosts: HostInfo[]): string {
  if (hosts.length === 0) return 'No hosts.\n';
  return formatTable(
    hosts.map((host) => ({
      host: host.host,
      state: host.state,
      slots: `${host.slotsInUse}/${host.concurrency ?? '-'}`,
      delay: milliseconds(host.delayMs),
      response: milliseconds(host.meanResponseMs),
      'waiting on': host.waitingOn ?? '',
    })),
  );
}

function describeStats(stats: Stats): string {
  const { succeeded, failed, skipped } = stats.pages;
  const pages = `${formatCount(succeeded)} succeeded, ${formatCount(failed)} failed, ${formatCount(skipped)} skipped`;
  return formatFacts([
    ['Pages', `${pages} in the last ${stats.windowSeconds} s`],
    ['Rate', `${stats.pagesPerSecond.toFixed(1)} pages/s`],
    ['Success rate', percent(stats.successRate)],
    ['Mean response', milliseconds(stats.meanResponseMs)],
    ['p95 response', milliseconds(stats.p95ResponseMs)],
    ['Errors', describeTally(stats.errors)],
    [
      'Jobs',
      `${stats.jobs.running} running, ${stats.jobs.paused} paused, ${formatCount(stats.pendingUrls)} URLs pending`,
    ],
    ['Workers', describeTally(stats.workers) || 'none'],
    ...stats.warnings.map((warning): [string, string] => ['Warning', warning]),
  ]);
}
