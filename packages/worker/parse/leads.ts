// What a page that has been read leads to, and what it shows of how its job is going.
import { hash } from 'node:crypto';
import type { Carried } from '../../contracts/request.js';
import type { Leads, ResponsePage, Signs } from '../../contracts/work.js';
import { hasLoginForm, isLoginPage } from '../../extract/crawl/gates.js';
import type { Reading } from '../../extract/index.js';
import type { LinkRule } from './link-table.js';

const isBlank = (record: unknown): boolean =>
  Object.values(Object(record) as object).every((value) => value === null || value === '' || value?.length === 0);

function hasNoRecords({ rule, found, records, matchCount, failure }: Reading): boolean {
  const isList = rule ? Boolean(rule.each) : Array.isArray(found.data);
  return isList ? matchCount === 0 : rule !== undefined && !failure && records.every(isBlank);
}

/** Where there are no records to compare, the body stands for them. */
function digestOf({ records, page }: Reading): string {
  return hash('sha256', records.length > 0 ? JSON.stringify(records) : (page?.text ?? ''), 'base64url').slice(0, 16);
}

/** Under a cursor, pages with no records may well be alike and still lead on. */
export function repeatsEarlierPage(reading: Reading, { pagedFrom }: Carried, isCounting: boolean): boolean {
  const isComparable = reading.matchCount > 0 && !reading.failure;
  return Boolean(pagedFrom?.length && (isComparable || isCounting) && pagedFrom.includes(digestOf(reading)));
}

/** Where no rule reads a page, a plug-in's list is its records. */
export function withPluginRecords(reading: Reading): Reading {
  const { data } = reading.found;
  return reading.rule || !Array.isArray(data) ? reading : { ...reading, records: data, matchCount: data.length };
}

export function nextPageOf(reading: Reading, { pagedFrom = [] }: Carried): Leads['nextPage'] {
  const next = reading.next?.page;
  if (!next || (next.value === undefined && hasNoRecords(reading))) return undefined;
  const digest = digestOf(reading);
  return { ...next, digests: [pagedFrom[0] ?? digest, digest] };
}

/** Tells when the job's own rules take away the link to the next page. */
export function signsOfLostNext(
  [link, ...others]: string[],
  rule: LinkRule,
  { finalUrl, request }: ResponsePage,
): Signs {
  if (link === undefined || others.some((other) => other !== link)) return {};
  const judged = rule(link);
  if (!('url' in judged)) {
    return judged.droppedBy ? { next_stopped: [1, `follow.${judged.droppedBy} drops the next page, ${link}`] } : {};
  }
  // The last of several pages may well link to itself.
  const isCut = !request?.pagedFrom && judged.url === finalUrl && link.split('#')[0] !== finalUrl;
  return isCut ? { next_stopped: [1, `follow.ignoreParams cuts the page's parameter from ${link}`] } : {};
}

export function signsOf(reading: Reading, { finalUrl: url, hops, request }: ResponsePage, hasRules: boolean): Signs {
  const { page, rule, next, records, details, matchCount, failure } = reading;
  const signs: Signs = { pages: [1, url] };
  if (rule) signs.ruled = [1, url];
  else if (hasRules) signs.unruled = [1, url];
  if (rule?.each && !failure) signs[`${matchCount > 0 ? 'records' : 'no_records'}:${rule.place}`] = [1, url];
  if (rule?.detail && records.length > 0)
    signs[`${details.length > 0 ? 'linked' : 'unlinked'}:${rule.place}`] = [records.length, url];
  if (next?.doubt && !request?.pagedFrom) {
    signs[next.doubt.isUnusable ? 'next_no_url' : 'next_absent'] = [1, `${next.doubt.found} on ${url}`];
  } else if (next?.doubt?.isUnusable && page?.kind === 'json') {
    signs.next_stopped = [1, `it gave ${next.doubt.found} on ${url}, which is no URL`];
  }
  const isWithheld =
    page && (failure || hasNoRecords(reading) ? hasLoginForm(page) : (hops > 0 || !hasRules) && isLoginPage(page));
  if (isWithheld) signs[hops > 0 ? 'login' : 'login_form'] = [1, url];
  return signs;
}
