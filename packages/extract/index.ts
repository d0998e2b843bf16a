import { z } from 'zod';
import { PageError, parseInput } from '../contracts/errors.js';
import { extractionSpecSchema, fetchedAtSchema, type ExtractionSpec } from '../contracts/extraction-spec.js';
import { pagingOf, type FollowSpec } from '../contracts/follow-spec.js';
import type { Carried, Detail } from '../contracts/request.js';
import { announcesChallenge } from '../web/challenge-headers.js';
import { readWithStates } from './crawl/collected.js';
import { detailRequestOf, joinRecords } from './crawl/detail.js';
import { scriptingOf, type Scripting } from './crawl/gaps.js';
import { isChallenge } from './crawl/gates.js';
import { compileCondition, compileNext, type Next } from './crawl/next.js';
import { splitStates } from './crawl/states.js';
import { withDocumentAsHtml } from './documents/input.js';
import type { Fill, Tally } from './fields.js';
import { allOrIssues } from './issues.js';
import { compileLinks } from './links.js';
import { loadOutputs, type OutputPage } from './outputs/index.js';
import { openPage, type Page, type PageInput } from './page.js';
import { findRefresh } from './refresh.js';
import { compileRules, detailRuleAt, findMatches, type Records, type Rule } from './rules.js';
import { namespacesOf } from './select/names.js';
import { mediaTypeOf, sniffKind } from './sniff.js';

export type { Fill, PageInput };

export interface Extracted {
  /** A record, or a list of them with `each`. Null without `extract`, when no rule fits the URL, or when the record is left out. */
  data: unknown;
  outputs: Record<string, unknown>;
  warnings: string[];
}

export interface PageExtract extends Extracted {
  /** Distinct absolute http(s) URLs, as the page had them before `prepare`. Empty without `follow`. */
  links: string[];
  nextLinks: string[];
  /** The target of a meta refresh that acts as a redirect. */
  refresh: string | null;
  fill: Fill;
}

/** All that a job learns from a page. */
export interface Reading {
  found: PageExtract;
  /** Null for a binary file. */
  page: Page | null;
  rule?: Rule;
  /** Every record, those that move to a detail page too. */
  records: unknown[];
  matchCount: number;
  details: { url: string; detail: Detail }[];
  next?: Next;
  scripting?: Scripting;
  /** Every link and image, in a job with `download`. */
  fileLinks?: string[];
  /** A required field had no value. The page fails, but its `next` stands. */
  failure?: PageError;
}

export interface Extractor {
  /** To be called first on a body that may be a PDF or DOCX file. Throws a PageError that says why one has no text. */
  convert(page: PageInput): Promise<PageInput>;
  /** Throws a PageError: `parse`, `required_field` or `unsupported_type`. */
  run(page: PageInput): PageExtract;
  /** The same with all that led to it. For a page of a job, which has a visit, it may also throw `blocked`. */
  read(page: PageInput, visit?: PageVisit): Reading;
}

export interface PageVisit {
  headers: Record<string, string>;
  request?: Carried;
  rendered?: boolean;
}

export interface CrawlSpec extends ExtractionSpec {
  follow?: Pick<FollowSpec, 'selector' | 'next'>;
  retryIf?: string;
  keepsRoutes?: boolean;
  download?: string[];
}

function emptyExtract(): PageExtract {
  return { data: null, outputs: {}, warnings: [], links: [], nextLinks: [], refresh: null, fill: {} };
}

function outputPageOf(page: Page): OutputPage {
  const { kind, text, url, baseUrl, keepsRoutes, json } = page;
  const document = kind === 'html' || kind === 'xml' ? page.document : null;
  const warn = (message: string): void => page.warn(message);
  return { kind, text, url, baseUrl, keepsRoutes, json, document, xmlFindings: [], warn };
}

/** The audit is of the page as it was served, so it is made apart from the other outputs, before `prepare`. */
async function compileAudit({ xml = {}, outputs }: ExtractionSpec): Promise<(page: Page) => Record<string, unknown>> {
  const isWanted = outputs?.includes('audit');
  const hasSchema = Boolean(xml.dtd ?? xml.xsd);
  if (!isWanted && !hasSchema) return () => ({});
  const validate = (await import('./xml/validate.js')).compileValidation(xml);
  const makeAudit = await loadOutputs(isWanted ? ['audit'] : []);
  return (page) => {
    const served = outputPageOf(page);
    const findings = served.kind === 'xml' ? validate(served.text) : [];
    if (hasSchema && page.kind !== 'xml') page.warn('xml: the page is not XML, so it was not validated');
    if (findings[0] && !isWanted) page.warn(`xml: ${findings[0].message} (the "audit" output lists every finding)`);
    return makeAudit({ ...served, xmlFindings: findings });
  };
}

/** Gives the records the list's fields, and parts those that move on to a detail page from those that stay. */
function sortRecords(reading: Reading, rule: Rule, { found, matchCount }: Records, visit?: PageVisit): void {
  const page = reading.page as Page;
  const listed = visit?.request?.detail?.record;
  if (rule.detail && !visit)
    page.warn("only a job fetches detail pages, so these records have the list's fields alone");
  const staying: unknown[] = [];
  for (const { record: own, link } of found) {
    const record = listed ? joinRecords(listed, own) : own;
    const request = visit && rule.detail && detailRequestOf(link, record, rule.detail.rule.place, page);
    if (request) reading.details.push(request);
    else staying.push(record);
    reading.records.push(own);
  }
  if (listed && matchCount === 0 && !visit?.request?.pagedFrom) staying.push(listed);
  reading.matchCount = matchCount;
  reading.found.data = rule.each ? staying : (staying[0] ?? null);
}

/**
 * Compiles a spec that has passed its schema, loading only the libraries that it needs.
 * Throws an InputError with the place of each bad selector, pattern, schema or stylesheet.
 */
export async function compileExtraction(spec: CrawlSpec): Promise<Extractor> {
  const namespaces = namespacesOf(spec.xml);
  const includes = spec.xml?.includes;
  const include = includes && (await import('./xml/xinclude.js')).compileIncludes(includes);
  const steps = spec.prepare ?? [];
  const [rules, findLinks, findNext, isBlocked, prepare, makeAudit, makeOutputs] = await allOrIssues([
    compileRules(spec.extract, namespaces),
    spec.follow && compileLinks(spec.follow, namespaces),
    spec.follow?.next ? compileNext(spec.follow.next, namespaces) : null,
    spec.retryIf ? compileCondition(spec.retryIf, 'request.retryIf', namespaces) : null,
    steps.length > 0 ? import('./prepare/index.js').then((code) => code.compilePrepare(steps, namespaces)) : null,
    compileAudit(spec),
    loadOutputs(spec.outputs?.filter((name) => name !== 'audit') ?? []),
  ]);
  const findFiles = spec.download?.length ? (await import('./file-links.js')).findFileLinks : undefined;
  const isCounting = pagingOf(spec.follow)?.step !== undefined;
  const expectsXml = Boolean(spec.xml?.dtd ?? spec.xml?.xsd ?? includes) || namespaces.size > 0;

  function read(input: PageInput, visit?: PageVisit): Reading {
    const { detail, pagedFrom } = visit?.request ?? {};
    const rule = detail ? detailRuleAt(rules, detail.rule) : rules.find(({ fits }) => fits(input.url));
    const found = emptyExtract();
    const reading: Reading = { found, page: null, rule, records: [], matchCount: 0, details: [] };
    const kind = sniffKind(input.body, input.contentType, expectsXml);
    if (kind === 'binary') {
      if (!rule && !spec.outputs?.length) return reading;
      const type = mediaTypeOf(input.contentType) || 'no content type';
      throw new PageError('unsupported_type', `the body is a binary file (${type}), not HTML, XML, JSON or text`);
    }
    const { body, states } = visit?.rendered ? splitStates(input.body) : { body: input.body, states: [] };
    const page = (reading.page = openPage(body === input.body ? input : { ...input, body }, kind));
    page.keepsRoutes = spec.keepsRoutes ?? false;
    if (visit && isBlocked?.(page)) throw new PageError('blocked', 'the page matches request.retryIf');
    if (visit && !input.converted && (announcesChallenge(visit.headers) || isChallenge(page))) {
      throw new PageError('blocked', 'the site sent a bot challenge in place of the page');
    }
    found.refresh = findRefresh(page);
    if (found.refresh && input.followRefresh) return reading;

    if (visit) reading.scripting = scriptingOf(page);
    include?.(page, input.readInclude);
    found.links = findLinks?.(page) ?? [];
    reading.fileLinks = findFiles?.(page);
    // On a detail page that is no list, "next" is another record's page.
    if (!detail || (rule?.each && !isCounting)) reading.next = findNext?.(page, visit?.headers ?? {});
    found.nextLinks = reading.next?.links ?? [];
    const audit = makeAudit(page);
    prepare?.(page);
    if (!rule && rules.length > 0 && !input.url) page.warn("no rule fits, since the page's URL was not given");
    const tally: Tally = { page, fill: new Map() };
    const mayBeEmpty = isCounting && pagedFrom !== undefined;
    const ready = (state: Page): void => {
      found.links = [...new Set([...found.links, ...(findLinks?.(state) ?? [])])];
      reading.fileLinks &&= [...new Set([...reading.fileLinks, ...(findFiles?.(state) ?? [])])];
      prepare?.(state);
    };
    try {
      const records = readWithStates(rule, tally, { states, mayBeEmpty, ready });
      if (rule && records) sortRecords(reading, rule, records, visit);
    } catch (error) {
      if (!(rule && error instanceof PageError && error.code === 'required_field')) throw error;
      return { ...reading, matchCount: findMatches(rule, page).length, failure: error };
    }
    if (spec.outputs?.length)
      found.outputs = { ...makeOutputs({ ...outputPageOf(page), fileFacts: input.converted?.facts }), ...audit };
    found.warnings = [...page.warnings];
    found.fill = Object.fromEntries(tally.fill);
    return reading;
  }

  function readWithinLimits(input: PageInput, visit?: PageVisit): Reading {
    try {
      return read(input, visit);
    } catch (error) {
      // The stack, or the longest string that the engine can hold, has run out.
      if (error instanceof RangeError) throw new PageError('parse', `the page is too deep or large: ${error.message}`);
      throw error;
    }
  }

  return {
    convert: (input) => withDocumentAsHtml(input, spec.outputs),
    read: readWithinLimits,
    run(input) {
      const { found, failure } = readWithinLimits(input);
      if (failure) throw failure;
      return found;
    },
  };
}

export interface DocumentOptions {
  url?: string;
  contentType?: string | null;
  /** What relative dates, such as "3 days ago", count from. */
  fetchedAt?: string | Date;
}

const optionsSchema = z.object({ fetchedAt: fetchedAtSchema });

/** Reads one document by a spec, which is validated first. It fetches nothing. */
export async function extract(
  body: Uint8Array | string,
  spec: ExtractionSpec,
  { url = '', contentType = null, fetchedAt: time }: DocumentOptions = {},
): Promise<Extracted> {
  const extractor = await compileExtraction(parseInput(extractionSpecSchema, spec));
  const { fetchedAt } = parseInput(optionsSchema, { fetchedAt: time instanceof Date ? time.toJSON() : time });
  const { data, outputs, warnings } = extractor.run(await extractor.convert({ body, url, contentType, fetchedAt }));
  return { data, outputs, warnings };
}
