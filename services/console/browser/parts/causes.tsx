import type { PageErrorCode } from '../../../../packages/contracts/errors.js';
import { count } from '../core/format.js';
import { BarList, Card, Empty, type View } from './widgets.js';

const MEANINGS: Partial<Record<string, string>> = {
  http_status: 'an error status',
  timeout: 'no whole answer in time',
  dns: 'the name did not resolve',
  connection: 'refused or cut off',
  tls: 'a bad certificate or handshake',
  protocol: 'not valid HTTP',
  truncated: 'the body ended early',
  too_large: 'over request.maxBytes',
  too_many_redirects: 'a loop, or a long chain',
  blocked_address: 'a private address',
  proxy: 'the proxy failed',
  robots: 'the site forbids it',
  duplicate: 'led to a page already seen',
  out_of_scope: 'redirected out of scope',
  auth: 'logging in failed',
  parse: 'the page could not be read',
  unsupported_type: 'a binary file',
  required_field: 'a field is missing',
  render: 'the browser failed',
  worker_lost: 'its worker kept dying',
  gone: 'nothing leads to it now',
  cancelled: 'the job ended first',
  past_end: 'after the last page',
  blocked: 'a challenge or a block page',
  plugin: 'the plug-in failed',
  listed: 'listed, and not fetched',
} satisfies Partial<Record<PageErrorCode, string>>;

/** Pages that were left out on purpose. */
const SKIPS = new Set(['robots', 'duplicate', 'out_of_scope', 'gone', 'cancelled', 'past_end', 'listed']);

export function ErrorsCard({ errors }: { errors: Record<string, number> }): View {
  const causes = Object.entries(errors).sort(([, a], [, b]) => b - a);
  const total = causes.reduce((sum, [, pages]) => sum + pages, 0);
  const rows = causes.map(([name, pages]) => ({
    name,
    about: MEANINGS[name],
    share: pages / total,
    tone: SKIPS.has(name) ? ('calm' as const) : ('bad' as const),
    figure: count(pages),
  }));
  return <Card title="Errors by cause">{total > 0 ? <BarList rows={rows} /> : <Empty>No errors.</Empty>}</Card>;
}
