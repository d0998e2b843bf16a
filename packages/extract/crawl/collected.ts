// Reads the states that `collect` kept of a page, one at a time, and then the page as it ended.
import type { Tally } from '../fields.js';
import { resolveAll } from '../links.js';
import { openPage, type Page } from '../page.js';
import { findMatches, readMatches, readRecords, type Records, type Rule } from '../rules.js';
import { DistinctRows } from './distinct-rows.js';
import type { PageState } from './states.js';

/** `ready` does to each state what has been done to the page. Without a rule there are no records. */
export function readWithStates(
  rule: Rule | undefined,
  tally: Tally,
  { states, mayBeEmpty, ready }: { states: PageState[]; mayBeEmpty: boolean; ready(state: Page): void },
): Records | undefined {
  const { page: last } = tally;
  const rows = new DistinctRows();
  const records: Records = { found: [], matchCount: 0 };

  function gather(page: Page, scrolled: boolean): void {
    if (!rule?.each) return;
    const matches = rows.next(findMatches(rule, page), scrolled);
    for (const { record, link } of readMatches(rule, { ...tally, page }, matches, records.matchCount)) {
      // The page may have another address by the end.
      const [url] = typeof link === 'string' && link.trim() ? resolveAll([link], page) : [];
      records.found.push({ record, link: url ?? link });
    }
    records.matchCount += matches.length;
  }

  for (const [index, { url, html, scrolled }] of states.entries()) {
    const page = openPage({ body: html, url, contentType: 'text/html', fetchedAt: last.fetchedAt }, 'html');
    page.keepsRoutes = last.keepsRoutes;
    ready(page);
    gather(page, scrolled);
    for (const warning of page.warnings) last.warn(warning);
    if (index === states.length - 1) gather(last, scrolled);
  }
  if (rule && !rule.each && states.length > 1) {
    last.warn('"collect" gathers the matches of "each", so these fields are of the page as it ended');
  }
  return records.matchCount > 0 ? records : rule && readRecords(rule, tally, mayBeEmpty);
}
