// An example of each way in which a job's pages failed, and what to do about it.
import type { PageErrorCode } from '../../../packages/contracts/errors.js';
import type { Job, LonglineClient, Result } from '../../../packages/sdk/client.js';
import { clip, formatCount, note } from './terminal.js';

const MAX_MESSAGE_WIDTH = 300;
const TRY_LATER = 'try again later, or raise --retries';
const SLOW_DOWN = 'slow down with --delay-ms and --concurrency, or ask the site for access';

/** Null where nothing went wrong. */
const REMEDIES: Record<PageErrorCode, string | null> = {
  http_status: 'check the URL in a browser',
  timeout: 'raise --timeout-ms, or lower --concurrency',
  dns: "check the host's name, and this machine's network",
  connection: 'check that the site is up; where nothing goes out directly, set LONGLINE_PROXY',
  tls: 'to trust a private authority, give its certificate in request.tls.ca',
  protocol: "check the URL's scheme and port",
  truncated: TRY_LATER,
  too_large: 'raise request.maxBytes',
  too_many_redirects: 'the site may need a cookie or a login: see request.cookies and request.auth',
  blocked_address: 'allow the address with LONGLINE_ALLOW_PRIVATE, as in LONGLINE_ALLOW_PRIVATE=127.0.0.0/8',
  proxy: "check the proxy's address and credentials",
  robots: 'if the site is yours, or you have its leave, add --ignore-robots',
  out_of_scope: 'widen --scope, or loosen --exclude',
  auth: 'check request.auth',
  parse: 'simplify the selectors and patterns, or raise the limit that is named',
  unsupported_type: 'save such files with --download, or leave them out with --exclude',
  required_field: 'check the selector, or leave such records out with required: drop',
  render: "check request.render's actions and waits against the page",
  worker_lost: "look in the workers' logs, and give them more memory",
  blocked: SLOW_DOWN,
  plugin: 'mend the plug-in; "longline extract FILE --plugin" tries it on a saved page',
  duplicate: null,
  cancelled: null,
  gone: null,
  past_end: null,
  listed: null,
};

function remedyFor(code: PageErrorCode, status: number | null): string | null {
  if (code !== 'http_status' || status === null) return REMEDIES[code];
  if (status === 401 || status === 403) return 'the site refuses: log in with request.auth or -H, or ask it for access';
  return status === 429 ? SLOW_DOWN : status >= 500 ? TRY_LATER : REMEDIES[code];
}

async function findExamples(client: LonglineClient, job: Job, codes: PageErrorCode[]): Promise<Result[]> {
  const examples = new Map<PageErrorCode, Result>();
  for (const outcome of ['failed', 'skipped'] as const) {
    if (job.counts[outcome] === 0 || examples.size === codes.length) continue;
    for await (const result of client.results(job.id, { outcome })) {
      const code = result.error?.code;
      if (code && codes.includes(code) && !examples.has(code)) examples.set(code, result);
      if (examples.size === codes.length) break;
    }
  }
  return [...examples.values()];
}

export async function noteFailures(client: LonglineClient, job: Job): Promise<void> {
  const codes = (Object.keys(job.errors) as PageErrorCode[]).filter((code) => REMEDIES[code]);
  for (const { url, status, error, foundOn } of await findExamples(client, job, codes)) {
    if (!error) continue;
    const place = foundOn ? `${url} (found on ${foundOn})` : url;
    note(
      `${error.code} ${formatCount(job.errors[error.code] ?? 1)}, such as ${place}: ${clip(error.message, MAX_MESSAGE_WIDTH)}`,
    );
    note(`what to try: ${remedyFor(error.code, status)}`);
  }
}
