// The services, started for one command alone.
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { renderModeOf } from '../../../packages/contracts/render-spec.js';
import { createLogger } from '../../../packages/runtime/log.js';
import { readSettings } from '../../../packages/runtime/settings.js';
import { LonglineClient, type JobSpecInput } from '../../../packages/sdk/client.js';
import { expandRange } from '../../../packages/web/urls/range.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import { requireBrowser } from '../../renderer/find-browser.js';
import { privateSettings, startOneMachine, type OneMachine } from './one-machine.js';
import { plainHttp } from './plain-http.js';

/** Past this many, the hosts of a range are not looked up ahead of the crawl. */
const MAX_TYPED_HOSTS = 1024;
const MAX_TYPED_URLS = 100_000;

/** Whoever types an address means it, so it is allowed even if private. A name that does not resolve fails later. */
async function rangesOfTyped(typed: string[]): Promise<string[]> {
  const hosts = new Set<string>();
  for (const text of typed) {
    let left = MAX_TYPED_URLS;
    // Only a range before the path can give another host.
    for (const spelled of expandRange(text.replace(/^([\w:]*\/\/[^/?#]*).*/s, '$1'))) {
      const seed = readSeedUrl(spelled);
      if (left-- === 0 || hosts.size === MAX_TYPED_HOSTS) break;
      if ('url' in seed) hosts.add(new URL(seed.url).hostname.replace(/^\[|\]$/g, ''));
    }
  }
  const found = await Promise.all([...hosts].map((host) => lookup(host, { all: true }).catch(() => [])));
  return found.flat().map(({ address, family }) => `${address}/${family === 6 ? 128 : 32}`);
}

/**
 * With `mayRender` it has a browser, if there is one, though the spec asks for none. With `stateDir` its data is kept
 * in that folder.
 */
export async function startPrivateServer(
  spec: JobSpecInput,
  typedUrls: string[],
  mayRender: boolean,
  stateDir?: string,
): Promise<{ machine: OneMachine; client: LonglineClient }> {
  const apiKey = randomBytes(24).toString('hex');
  const settings = privateSettings(
    readSettings({ ...process.env, LOG_LEVEL: process.env.LOG_LEVEL || 'warn' }),
    apiKey,
    stateDir,
  );
  const mode = renderModeOf(spec.request?.render);
  if (mode === 'always' || spec.request?.auth?.type === 'browser') requireBrowser(settings);
  else if (mode === 'never' && !mayRender) settings.LONGLINE_RENDER_CONCURRENCY = 0;
  settings.LONGLINE_ALLOW_PRIVATE = [...settings.LONGLINE_ALLOW_PRIVATE, ...(await rangesOfTyped(typedUrls))];
  const machine = await startOneMachine(settings, createLogger(settings.LOG_LEVEL), true);
  return { machine, client: new LonglineClient({ url: machine.url, apiKey, carrier: plainHttp }) };
}
