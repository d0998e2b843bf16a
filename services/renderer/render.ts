import { randomUUID } from 'node:crypto';
import type { Page } from 'playwright-core';
import { HttpError } from '../../packages/http/errors.js';
import type { FetchOutcome, PageRequest } from '../../packages/http/types.js';
import { unpackBody } from '../../packages/web/content-coding.js';
import { failureOf } from '../../packages/http/visit.js';
import { within } from '../../packages/runtime/time.js';
import type { BrowserPool, Seat } from './browser-pool.js';
import { reasonOf } from './launch.js';
import { isHtml } from './navigation.js';
import { Tab } from './tab.js';
import type { Assignment } from './types.js';

/** A browser that cannot close a page in this time is replaced. */
const TIDY_TIMEOUT_MS = 10_000;

const succeeds = (work: Promise<unknown>): Promise<boolean> =>
  within(TIDY_TIMEOUT_MS, work).then(
    () => true,
    () => false,
  );

async function openPage(pool: BrowserPool, assignment: Assignment): Promise<Seat & { page: Page }> {
  // A login has a context of its own, where no lapsed session hides the form.
  const seat = await pool.take(assignment.loginOrigins ? { ...assignment, jobId: randomUUID() } : assignment);
  try {
    return { ...seat, page: await seat.context.newPage() };
  } catch (error) {
    seat.leave(false);
    throw error;
  }
}

function openingError(thrown: unknown): HttpError {
  if (thrown instanceof HttpError) return thrown;
  return new HttpError('render', `the browser could not open a page: ${reasonOf(thrown)}`, { retryable: true });
}

/**
 * Fetches a page as any job would, with its pace, redirects and login, and runs it in a browser if it is HTML.
 * Rejects only when the work is called off.
 */
export async function renderPage(
  pool: BrowserPool,
  assignment: Assignment,
  request: PageRequest,
): Promise<FetchOutcome> {
  const fetched = await assignment.visit.fetch(request);
  if (fetched.kind !== 'response') return fetched;
  const { finalUrl, route = '', status, headers, hops, durationMs } = fetched;
  const body = unpackBody(fetched.body, fetched.coding);
  const document = { url: new URL(finalUrl), status, headers, setCookies: [], body };
  if (!isHtml(document)) return fetched;

  const opened = await openPage(pool, assignment).catch(openingError);
  if (opened instanceof HttpError) {
    request.signal.throwIfAborted();
    return failureOf(opened, finalUrl, durationMs);
  }
  const { page, context, leave } = opened;
  try {
    return await new Tab(page, { assignment, request, context, document, route, hops, spentMs: durationMs }).render();
  } finally {
    const ownSite = assignment.loginOrigins ? undefined : document.url;
    const synced = request.signal.aborted || (await succeeds(context.cookies.run(assignment, ownSite)));
    // The outcome need not wait for this: a page with an endless script takes a while to close.
    void succeeds(page.close()).then((closed) => leave(synced && closed));
  }
}
