// In a job with `render: "auto"`, a plain page that came out empty goes back to the frontier for a renderer.
import { renderModeOf } from '../../packages/contracts/render-spec.js';
import type { Request } from '../../packages/contracts/request.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import { loadRenderNotes, saveRenderNotes } from '../../packages/db/leases/rendering.js';
import { countLiveWorkers } from '../../packages/db/leases/workers.js';
import { GAPS } from '../../packages/extract/crawl/gaps.js';
import { RenderNotes, skipsPlainFetch } from '../../packages/web/render-notes.js';
import { routeOf } from '../../packages/web/urls/key.js';
import type { Report } from './reports.js';

const NO_RENDERER =
  'no renderer is running, or none is ready: install Chromium (apt install chromium) or set LONGLINE_BROWSER_PATH, ' +
  'and in a fleet run `longline serve renderer`';

function warn({ page }: Report, message: string): void {
  if (page.kind === 'data') page.warnings.push(message);
}

/** Gives the request again if the browser has failed for good on a page that has something to show without one. */
function judgeRendered(locked: LockedJob, notes: RenderNotes, { request, page, facts }: Report): Request | void {
  const { url, renderFor: gap } = request;
  if (!gap) return;
  const wanted = gap.split('\t');
  if (page.kind === 'data' || page.gaps) {
    const isFilled = wanted.some((part) => !page.gaps?.includes(part));
    return notes.learn(url, { kind: isFilled ? 'filled' : 'in vain', gap });
  }
  const isBrowsersFault = page.kind === 'failure' && (page.code === 'render' || page.code === 'timeout');
  const willRetry = isBrowsersFault && page.retryable && facts.attempts <= locked.settings.request.retries;
  if (!isBrowsersFault || willRetry || wanted.includes(GAPS.shell)) return notes.learn(url, { kind: 'unread' });
  notes.learn(url, { kind: 'in vain', gap });
  locked.tally.addNotice(
    'render_failed',
    `${url} stands as it was served, since its rendering failed: ${page.message}`,
  );
  return { ...request, renderFor: undefined, renderFailure: page.message };
}

/** Gives the request again if it is to be rendered. */
async function judgePlain(
  locked: LockedJob,
  notes: RenderNotes,
  report: Report,
  canRender: () => Promise<boolean>,
): Promise<Request | void> {
  const { request, page } = report;
  const { url, renderFailure } = request;
  if (renderFailure) return warn(report, `not rendered: ${renderFailure}`);
  const isRoute = page.kind === 'data' && page.contentType === 'text/html' && routeOf(url) !== '';
  const gap = page.gaps?.join('\t');
  if (!gap && !isRoute) return notes.learn(url, { kind: page.kind === 'data' ? 'plain' : 'unread' });
  if (!(await canRender()))
    return locked.tally.addNotice('no_renderer', `${url} may need a browser, and ${NO_RENDERER}`);
  // A renderer has had it already, and found no page to run.
  if (request.renderFor !== undefined) return;
  if (isRoute || !gap) return { ...request, renderFor: '' };
  if (skipsPlainFetch(request, locked.settings.request)) return warn(report, 'not rendered, lest it be sent twice');
  if (!notes.isWorthRendering(url, gap)) {
    notes.learn(url, { kind: 'plain' });
    return warn(report, 'not rendered, since a browser added nothing to pages like it');
  }
  notes.learn(url, { kind: 'lacking', gap });
  return { ...request, renderFor: gap };
}

/** Gives the reports that stand. The others' requests go back to where they stood, having used no attempt. */
export async function renderEmptyPages(locked: LockedJob, reports: Report[]): Promise<Report[]> {
  const { tx, job, settings } = locked;
  if (renderModeOf(settings.request.render) !== 'auto' || job.sourceId || reports.length === 0) return reports;
  const stored = await loadRenderNotes(tx, job.no, [...new Set(reports.map(({ lease }) => lease.host))]);
  const byHost = new Map([...stored].map(([host, text]) => [host, new RenderNotes(text)]));
  let asking: Promise<boolean> | undefined;
  const canRender = (): Promise<boolean> => (asking ??= countLiveWorkers(tx).then(({ renderer }) => Boolean(renderer)));
  const standing: Report[] = [];
  for (const report of reports) {
    const notes = byHost.get(report.lease.host) ?? new RenderNotes(null);
    const again = report.page.rendered
      ? judgeRendered(locked, notes, report)
      : await judgePlain(locked, notes, report, canRender);
    if (again) locked.requeue(again);
    else standing.push(report);
  }
  const texts = [...byHost].map(([host, notes]) => [host, notes.toString()] as const);
  await saveRenderNotes(tx, job.no, new Map(texts.filter(([host, text]) => text !== stored.get(host))));
  return standing;
}
