import { InputError, messageOf, PageError } from '../contracts/errors.js';
import { NO_MATCH_WARNING, type RuleSpec } from '../contracts/extraction-spec.js';
import { matchesAnyGlob } from '../web/urls/globs.js';
import { compileDetailLink, type LinkReader } from './crawl/detail.js';
import { compileFields, type Tally } from './fields.js';
import { allOrIssues } from './issues.js';
import type { Page } from './page.js';
import { attributeReader, textReader } from './read.js';
import type { Namespaces } from './select/names.js';
import { compileSource, findList, rootOf, type Match, type Query } from './select/query.js';
import { compileTableRows } from './select/table-rows.js';

export interface Rule {
  /** In the spec, such as `extract.detail`. */
  place: string;
  fits(url: string): boolean;
  each: Query[] | null;
  fieldNames: string[];
  /** A field with `required: true`, which a page with no records cannot have. */
  requiredField: string | undefined;
  /** The record of a match, or none if it is left out. */
  readItem(match: Match, tally: Tally): unknown[];
  detail?: { rule: Rule; readLink: LinkReader };
}

function compileMatch(globs: string | string[], place: string): Rule['fits'] {
  if ([globs].flat().some((glob) => /^https?:\/\//i.test(glob))) {
    throw InputError.at(place, 'a glob matches the path alone, such as "/books/**"');
  }
  try {
    const matches = matchesAnyGlob([globs].flat());
    return (url) => URL.canParse(url) && matches(url);
  } catch (error) {
    throw InputError.at(place, `not a valid glob: ${messageOf(error)}`);
  }
}

async function compileEach(each: NonNullable<RuleSpec['each']>, place: string, namespaces: Namespaces) {
  const table = typeof each === 'object' ? each.table : undefined;
  return table ? [await compileTableRows(table, `${place}.table`, namespaces)] : compileSource(each, place, namespaces);
}

/** Without fields an item is a JSON value, a table's row, a match's text, or the attribute that `each` names. */
function wholeItemReader(attr: string | undefined, namespaces: Namespaces): Rule['readItem'] {
  const read = attr ? attributeReader(attr, namespaces) : textReader(undefined);
  return (match, { page }) => {
    const item = read(match, page);
    return attr && item === null ? [] : [item];
  };
}

async function compileRule(
  { match, each, fields, detail }: RuleSpec,
  place: string,
  namespaces: Namespaces,
): Promise<Rule> {
  const fits = match === undefined ? (): boolean => true : compileMatch(match, `${place}.match`);
  const isTableRow = typeof each === 'object' && each.table !== undefined;
  const [queries, readRecord, readLink, detailRule] = await allOrIssues([
    each === undefined ? null : compileEach(each, `${place}.each`, namespaces),
    fields && compileFields(fields, { place: `${place}.fields`, name: '', namespaces, isTableRow }),
    detail &&
      compileDetailLink(detail.link, { place: `${place}.detail.link`, name: 'detail.link', namespaces, isTableRow }),
    detail && compileRule(detail, `${place}.detail`, namespaces),
  ]);
  const attr = fields ? undefined : queries?.[0]?.attr;
  if (queries?.some((query) => query.attr !== attr)) {
    throw InputError.at(`${place}.each`, 'name the attribute in a field, not here');
  }
  const requiredField = Object.entries(fields ?? {}).find(
    ([, field]) => typeof field === 'object' && field.required === true && field.default === undefined,
  )?.[0];
  const readItem: Rule['readItem'] = readRecord
    ? (item, tally) => [readRecord(item, tally)].filter((record) => record !== null)
    : wholeItemReader(attr, namespaces);
  const leadsOn = readLink && detailRule && { rule: detailRule, readLink };
  return {
    place,
    fits,
    each: queries,
    fieldNames: Object.keys(fields ?? {}),
    requiredField,
    readItem,
    detail: leadsOn,
  };
}

export async function compileRules(spec: RuleSpec | RuleSpec[] | undefined, namespaces: Namespaces): Promise<Rule[]> {
  if (!Array.isArray(spec)) return spec ? [await compileRule(spec, 'extract', namespaces)] : [];
  return allOrIssues(spec.map((rule, index) => compileRule(rule, `extract.${index}`, namespaces)));
}

/**
 * Fails a page that lacks a required field, unless it `mayBeEmpty`. Otherwise the page counts once against every field,
 * or a list that stopped matching would leave the fill rates high.
 */
export function noteNoItems({ fieldNames, requiredField }: Rule, { page, fill }: Tally, mayBeEmpty = false): void {
  if (requiredField !== undefined && !mayBeEmpty) {
    throw new PageError('required_field', `the required field "${requiredField}" has no value: "each" matched nothing`);
  }
  page.warn(NO_MATCH_WARNING);
  for (const name of fieldNames) fill.set(name, [0, 1]);
}

export interface Records {
  /** Each with what stands where its link to a detail page should. */
  found: { record: unknown; link: unknown }[];
  /** With those that were left out. */
  matchCount: number;
}

/** A page has one record, or with `each` one for each match. */
export function findMatches({ each }: Rule, page: Page): Match[] {
  const root = rootOf(page);
  let matches: Match[] = each ? [] : [root];
  for (const query of each ?? []) if (matches.length === 0) matches = findList(query, root, page);
  return matches;
}

export function readMatches(rule: Rule, tally: Tally, matches: Match[], countBefore = 0): Records['found'] {
  return matches.flatMap((match, index) =>
    rule
      .readItem(match, rule.each ? { ...tally, itemNumber: countBefore + index + 1 } : tally)
      .map((record) => ({ record, link: rule.detail?.readLink(match, tally.page) })),
  );
}

export function readRecords(rule: Rule, tally: Tally, mayBeEmpty = false): Records {
  const { page } = tally;
  const matches = findMatches(rule, page);
  if (matches.length === 0) {
    noteNoItems(rule, tally, mayBeEmpty || rule.each?.some((query) => query.meetsEmptyArray?.(rootOf(page), page)));
  }
  return { found: readMatches(rule, tally, matches), matchCount: matches.length };
}

/** The rule at a place among these rules' details. */
export function detailRuleAt(rules: Rule[], place: string): Rule | undefined {
  const details = rules.flatMap(({ detail }) => detail?.rule ?? []);
  return details.length > 0
    ? (details.find((rule) => rule.place === place) ?? detailRuleAt(details, place))
    : undefined;
}
