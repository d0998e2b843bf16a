// What a parser has to say of browsers: whether a page needs one, and what one has reported.
import type { BrowserReport } from '../../contracts/browser-work.js';
import type { ParsePlan } from '../../contracts/work.js';
import { GAPS } from '../../extract/crawl/gaps.js';
import type { PageExtract, Reading } from '../../extract/index.js';
import { tryParseJson } from '../../extract/json.js';

function emptyParts({ rule, found, records, failure }: Reading): string[] {
  if (!rule) return [];
  if (failure) return [GAPS.required];
  if (records.length === 0) return [GAPS.records];
  return Object.entries(found.fill).flatMap(([name, [filled]]) => (filled === 0 ? name : []));
}

/** What came out empty on a page that a browser might change. Only in a job with `render: "auto"`. */
export function gapsOf({ render, rendersStillPages }: ParsePlan, reading: Reading): string[] | undefined {
  const { page, scripting } = reading;
  if (render !== 'auto' || page?.kind !== 'html' || (!scripting && !rendersStillPages)) return undefined;
  const gaps = [...(scripting === 'shell' ? [GAPS.shell] : []), ...emptyParts(reading)];
  return gaps.length > 0 ? gaps : undefined;
}

export function addBrowserReport(found: PageExtract, { warnings, responses }: BrowserReport): void {
  found.warnings.unshift(...warnings);
  if (!responses) return;
  found.outputs.responses = responses.map(({ text, ...facts }) => {
    const json = tryParseJson(text);
    return json === undefined ? { ...facts, text } : { ...facts, json };
  });
}
