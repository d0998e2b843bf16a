import { z } from 'zod';
import { PageError, parseInput } from '../contracts/errors.js';
import { extractionSpecSchema, fetchedAtSchema, type ExtractionSpec } from '../contracts/extraction-spec.js';
import type { Fill, Tally } from './fields.js';
import { allOrIssues } from './issues.js';
import { compileLinks, type FollowSelectors } from './links.js';
import { loadOutputs, type OutputPage } from './outputs/index.js';
import { openPage, type Page, type PageInput } from './page.js';
import { findRefresh } from './refresh.js';
import { applyRule, compileRules } from './rules.js';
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

export interface Extractor {
  /** Throws a PageError: `parse`, `required_field` or `unsupported_type`. */
  run(page: PageInput): PageExtract;
}

function emptyExtract(): PageExtract {
  return { data: null, outputs: {}, warnings: [], links: [], nextLinks: [], refresh: null, fill: {} };
}

function outputPageOf(page: Page): OutputPage {
  const { kind, text, url, baseUrl, json } = page;
  const document = kind === 'html' || kind === 'xml' ? page.document : null;
  return { kind, text, url, baseUrl, json, document, xmlFindings: [], warn: (message) => page.warn(message) };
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

/**
 * Compiles a spec that has passed its schema, loading only the libraries that it needs.
 * Throws an InputError with the place of each bad selector, pattern, schema or stylesheet.
 */
export async function compileExtraction(spec: ExtractionSpec & { follow?: FollowSelectors }): Promise<Extractor> {
  const namespaces = namespacesOf(spec.xml);
  const includes = spec.xml?.includes;
  const include = includes && (await import('./xml/xinclude.js')).compileIncludes(includes);
  const steps = spec.prepare ?? [];
  const [rules, findLinks, prepare, makeAudit, makeOutputs] = await allOrIssues([
    compileRules(spec.extract, namespaces),
    spec.follow && compileLinks(spec.follow, namespaces),
    steps.length > 0 ? import('./prepare/index.js').then((code) => code.compilePrepare(steps, namespaces)) : null,
    compileAudit(spec),
    loadOutputs(spec.outputs?.filter((name) => name !== 'audit') ?? []),
  ]);
  const expectsXml = Boolean(spec.xml?.dtd ?? spec.xml?.xsd ?? includes) || namespaces.size > 0;

  function read(input: PageInput): PageExtract {
    const rule = rules.find(({ fits }) => fits(input.url));
    const kind = sniffKind(input.body, input.contentType, expectsXml);
    if (kind === 'binary') {
      if (!rule && !spec.outputs?.length) return emptyExtract();
      const type = mediaTypeOf(input.contentType) || 'no content type';
      throw new PageError('unsupported_type', `the body is a binary file (${type}), not HTML, XML, JSON or text`);
    }
    const page = openPage(input, kind);
    const refresh = findRefresh(page);
    if (refresh && input.followRefresh) return { ...emptyExtract(), refresh };

    include?.(page, input.readInclude);
    const links = findLinks?.(page);
    const audit = makeAudit(page);
    prepare?.(page);
    if (!rule && rules.length > 0 && !input.url) page.warn("no rule fits, since the page's URL was not given");
    const tally: Tally = { page, fill: new Map() };
    const data = rule ? applyRule(rule, tally) : null;
    const outputs = spec.outputs?.length ? { ...makeOutputs(outputPageOf(page)), ...audit } : {};
    return {
      ...emptyExtract(),
      ...links,
      refresh,
      data,
      outputs,
      warnings: [...page.warnings],
      fill: Object.fromEntries(tally.fill),
    };
  }

  return {
    run(input) {
      try {
        return read(input);
      } catch (error) {
        // The stack, or the longest string that the engine can hold, has run out.
        if (error instanceof RangeError)
          throw new PageError('parse', `the page is too deep or large: ${error.message}`);
        throw error;
      }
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
  const { data, outputs, warnings } = extractor.run({ body, url, contentType, fetchedAt });
  return { data, outputs, warnings };
}
