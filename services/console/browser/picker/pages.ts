// Gets pages and their styles through the server, so that the user's browser asks the site for nothing.
import type { Stats } from '../../../../packages/contracts/fleet.js';
import type { ShownPage } from '../../../../packages/contracts/pointing.js';
import type { Suggestion } from '../../../../packages/contracts/suggestion.js';
import { get, post } from '../core/api.js';
import { extractionOf, recordOf, valueAt, withValue, type Spec } from '../form/spec.js';
import { withoutDetail, type Trial } from '../form/trial.js';

const MAX_STYLESHEETS = 6;

export const documentOf = ({ body, contentType, url }: ShownPage): Spec => ({ body, contentType, url });

/** `start` is the part of a spec that names one page. */
export function fetchPage({ request, politeness }: Spec, start: Spec): Promise<ShownPage> {
  return post('console/page', {
    ...start,
    name: 'Preview',
    priority: 100,
    politeness,
    request: { ...recordOf(request), retries: 0 },
  });
}

export async function readPage(page: ShownPage, spec: Spec): Promise<Trial> {
  const found = await post<Trial['found']>('extract', {
    ...documentOf(page),
    ...extractionOf(withoutDetail(spec)),
    fetchedAt: new Date().toISOString(),
  });
  return { found: { ...found, error: null }, fetched: null, source: 'from the page that is shown', findsLinks: null };
}

/** One after another, with none of the job's credentials. A sheet that cannot be had is left out. */
export async function fetchStyles(
  { styles }: ShownPage,
  { politeness, request }: Spec,
  signal: AbortSignal,
): Promise<string[]> {
  const texts: string[] = [];
  const { userAgent, proxies } = recordOf(request);
  let left = MAX_STYLESHEETS;
  for (const style of styles) {
    if ('text' in style) texts.push(style.text);
    else if (left-- > 0 && !signal.aborted) {
      const settings = { politeness, request: { userAgent, proxies, headers: { accept: 'text/css' } } };
      texts.push((await fetchPage(settings, { urls: [style.url] }).catch(() => undefined))?.body ?? '');
    }
  }
  return texts;
}

async function bestOf(page: ShownPage, kind?: 'page'): Promise<Suggestion | undefined> {
  return (await post<{ suggestions: Suggestion[] }>('suggest', { ...documentOf(page), kind })).suggestions[0];
}

export interface Suggested {
  page: ShownPage;
  suggestion?: Suggestion;
  needsBrowser?: boolean;
}

/** Its main list, in the browser if only that shows one, or else what the page says of itself. */
export async function suggestFor(page: ShownPage, spec: Spec, start: Spec): Promise<Suggested> {
  const list = await bestOf(page);
  if (list) return { page, suggestion: list };
  const plain = { page, suggestion: await bestOf(page, 'page') };
  const mayNeedBrowser = !valueAt(spec, 'request.render') && /<script/i.test(page.body);
  if (!mayNeedBrowser || !(await get<Stats>('stats')).workers.renderer) return plain;
  const drawn = await fetchPage(withValue(spec, 'request.render', true), start).catch(() => undefined);
  const suggestion = drawn && ((await bestOf(drawn)) ?? (plain.suggestion ? undefined : await bestOf(drawn, 'page')));
  return drawn && suggestion ? { page: drawn, suggestion, needsBrowser: true } : plain;
}
