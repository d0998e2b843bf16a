import { PageError } from '../../contracts/errors.js';
import type { RuleSpec } from '../../contracts/extraction-spec.js';
import type { Suggestion, Wish } from '../../contracts/suggestion.js';
import type { Fill, Tally } from '../fields.js';
import { openPage, type Page, type PageInput } from '../page.js';
import { compileRules, readRecords } from '../rules.js';
import { mediaTypeOf, sniffKind } from '../sniff.js';
import { proposeForJson } from './json.js';
import { proposeForMarkup } from './markup.js';
import type { Proposal } from './proposal.js';

async function run(extract: RuleSpec, page: Page): Promise<{ data: unknown; fill: Fill }> {
  const [rule] = await compileRules(extract, new Map());
  const tally: Tally = { page, fill: new Map() };
  const records = readRecords(rule!, tally).found.map(({ record }) => record);
  return { data: extract.each ? records : (records[0] ?? null), fill: Object.fromEntries(tally.fill) };
}

/** A proposal with its data, less the fields that turn out empty. */
async function tryOut(proposal: Proposal, page: Page): Promise<Suggestion[]> {
  const { data, fill } = await run(proposal.extract, page);
  const fields = Object.entries(proposal.extract.fields ?? {});
  const filled = fields.filter(([name]) => page.kind === 'json' || fill[name]?.[0]);
  if (filled.length === fields.length) return [{ ...proposal, data }];
  if (filled.length === 0) return [];
  return tryOut({ ...proposal, extract: { ...proposal.extract, fields: Object.fromEntries(filled) } }, page);
}

/**
 * Rules for a page, best first: for its main lists, or for the values that the examples show.
 * Throws an InputError for an example that is not on the page, and a PageError for a page that cannot be read.
 */
export async function suggest(input: PageInput, wish: Wish): Promise<Suggestion[]> {
  const kind = sniffKind(input.body, input.contentType);
  if (kind === 'binary') {
    const type = mediaTypeOf(input.contentType) || 'no content type';
    throw new PageError('unsupported_type', `the body is a binary file (${type}), not HTML, XML or JSON`);
  }
  const page = openPage(input, kind);
  const proposals = page.kind === 'json' ? proposeForJson(page.json, wish) : await proposeForMarkup(page, wish);
  const wanted = proposals.filter((proposal) => !wish.kind || proposal.kind === wish.kind);
  return (await Promise.all(wanted.map((proposal) => tryOut(proposal, page)))).flat();
}
