import { PageError, parseInput } from '../contracts/errors.js';
import { extractionSpecSchema, type ExtractionSpec } from '../contracts/extraction-spec.js';
import type { Fill, Tally } from './fields.js';
import { compileLinks, type FollowSelectors } from './links.js';
import { loadOutputs, type OutputPage } from './outputs/index.js';
import { openPage, type Page, type PageInput } from './page.js';
import { findRefresh } from './refresh.js';
import { applyRule, compileRules } from './rules.js';
import { mediaTypeOf, sniffKind } from './sniff.js';

export type { Fill, PageInput };

export interface Extracted {
  /** A record, or a list of them with `each`. Null without `extract`, or when no rule fits the URL. */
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

function outputPageOf(page: Page, xmlFindings: OutputPage['xmlFindings']): OutputPage {
  const { kind, text, url, baseUrl, json } = page;
  const document = kind === 'html' || kind === 'xml' ? page.document : null;
  return { kind, text, url, baseUrl, json, document, xmlFindings, warn: (message) => page.warn(message) };
}

/**
 * Compiles a spec that has passed its schema, loading only the libraries that it needs.
 * Throws an InputError with the place of each bad selector, pattern, schema or stylesheet.
 */
export async function compileExtraction(spec: ExtractionSpec & { follow?: FollowSelectors }): Promise<Extractor> {
  const namespaces = new Map(Object.entries(spec.xml?.namespaces ?? {}));
  const rules = await compileRules(spec.extract, namespaces);
  const findLinks = spec.follow && (await compileLinks(spec.follow, namespaces));
  const makeOutputs = spec.outputs?.length ? await loadOutputs(spec.outputs) : null;

  function run(input: PageInput): PageExtract {
    const rule = rules.find(({ fits }) => fits(input.url));
    const kind = sniffKind(input.body, input.contentType);
    if (kind === 'binary') {
      if (!rule && !spec.outputs?.length) return emptyExtract();
      const type = mediaTypeOf(input.contentType) || 'no content type';
      throw new PageError('unsupported_type', `the body is a binary file (${type}), not HTML, XML, JSON or text`);
    }
    const page = openPage(input, kind);
    const refresh = findRefresh(page);
    if (refresh && input.followRefresh) return { ...emptyExtract(), refresh };

    const links = findLinks?.(page);
    const tally: Tally = { page, fill: new Map() };
    const data = rule ? applyRule(rule, tally) : null;
    const outputs = makeOutputs?.(outputPageOf(page, [])) ?? {};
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

  return { run };
}

/** Reads one document by a spec, which is validated first. It fetches nothing. */
export async function extract(
  body: Uint8Array | string,
  spec: ExtractionSpec,
  { url = '', contentType = null }: { url?: string; contentType?: string | null } = {},
): Promise<Extracted> {
  const extractor = await compileExtraction(parseInput(extractionSpecSchema, spec));
  const { data, outputs, warnings } = extractor.run({ body, url, contentType });
  return { data, outputs, warnings };
}
