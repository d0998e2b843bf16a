import type { Job, LonglineClient } from '../../../packages/sdk/client.js';
import { noteFailures } from './remedies.js';
import { formatCount, inform, note, setLiveLine } from './terminal.js';

const BAR_WIDTH = 16;
const LONG_WAIT_MS = 20_000;

export function progressLine({ counts, waitingOn, state }: Job, pagesPerSecond: number): string {
  const done = counts.total - counts.pending;
  const filled = Math.floor((BAR_WIDTH * done) / (counts.total || 1));
  return [
    `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${formatCount(done)}/${formatCount(counts.total)}`,
    counts.failed > 0 && `${formatCount(counts.failed)} failed`,
    pagesPerSecond > 0 && `${pagesPerSecond.toFixed(pagesPerSecond < 10 ? 1 : 0)} pages/s`,
    waitingOn ?? (state === 'paused' && state),
  ]
    .filter(Boolean)
    .join('  ');
}

/** Gives a function that shows a job's latest state as a bar on the terminal. With no terminal, it tells of long waits. */
export function progressBar(): (job: Job) => void {
  let first: { at: number; done: number } | undefined;
  let wait: NodeJS.Timeout | undefined;
  let waitingOn: string | null = null;
  return (job) => {
    if (Boolean(job.waitingOn) !== Boolean(waitingOn) && !process.stderr.isTTY) {
      clearTimeout(wait);
      if (job.waitingOn) wait = setTimeout(() => note(`waiting: ${waitingOn}`), LONG_WAIT_MS).unref();
    }
    ({ waitingOn } = job);
    const [at, done] = [performance.now(), job.counts.total - job.counts.pending];
    first ??= { at, done };
    setLiveLine(progressLine(job, at - first.at < 1000 ? 0 : ((done - first.done) * 1000) / (at - first.at)));
  };
}

export function describeCounts({ counts }: Job): string {
  return (['succeeded', 'failed', 'skipped', 'pending'] as const)
    .filter((name) => name === 'succeeded' || counts[name] > 0)
    .map((name) => `${formatCount(counts[name])} ${name}`)
    .join(', ');
}

export function describeTally(tally: Record<string, number>): string {
  return Object.entries(tally)
    .sort((a, b) => b[1] - a[1])
    .map(([code, count]) => `${code} ${formatCount(count)}`)
    .join(', ');
}

/** Says how a job ended, and what might surprise whoever reads its rows. */
export async function noteOutcome(client: LonglineClient, job: Job): Promise<void> {
  setLiveLine('');
  const errors = describeTally(job.errors);
  const tell = job.state === 'completed' && job.counts.failed === 0 ? inform : note;
  tell(`${job.state === 'running' ? 'stopped' : job.state}: ${describeCounts(job)}${errors && ` (${errors})`}`);
  await noteFailures(client, job);
  if (job.limitsReached.includes('maxPages')) note('stopped at the page limit; raise it with --max-pages');
  if (job.limitsReached.includes('maxDepth')) inform('links past the depth limit were not followed');
  for (const { code, message } of job.notices ?? []) note(`${code}: ${message}`);
}
