// The elements that a rule's selectors match.
import type { AnyNode } from 'domhandler';
import type { FieldSpec, RuleSpec, SourceSpec } from '../../contracts/extraction-spec.js';
import type { Marks, Pointing } from '../../contracts/pointing.js';
import { outlineOf, type Box, type Outline } from '../outline/index.js';
import { openPage, type Page } from '../page.js';
import { compileSource, findList, Value, type Match, type Query } from '../select/query.js';
import { compileTableRows } from '../select/table-rows.js';
import { selectIn, type Select } from '../suggest/selectors.js';

/** A page with the rule that is being written for it. */
export interface Survey {
  page: Page;
  outline: Outline;
  select: Select;
  rule: RuleSpec;
  /** What the rule's fields are read from: its records, or the document. */
  scopes: Match[];
  boxOf(match: Match): Box[];
}

const compile = (source: string | SourceSpec): Promise<Query[]> => compileSource(source, '', new Map());

/** Of several queries, the first that finds anything counts. */
const findIn = (scope: Match, queries: Query[], page: Page, limit?: number): Match[] =>
  queries.map((query) => findList(query, scope, page, limit)).find((matches) => matches.length > 0) ?? [];

export async function surveyOf({ extract, ...input }: Pointing): Promise<Survey> {
  const page = openPage(input, 'html');
  const outline = outlineOf(page.document);
  const boxes = new Map<AnyNode | null | undefined, Box>(outline.boxes.map((box) => [box.element, box]));
  const rule = (!Array.isArray(extract) && extract) || {};
  const table = typeof rule.each === 'object' && rule.each.table;
  const each = table ? [await compileTableRows(table, '', new Map())] : rule.each && (await compile(rule.each));
  function boxOf(match: Match): Box[] {
    const node = match instanceof Value ? match.node : match;
    // An XPath may end at a text node.
    const box = boxes.get(node) ?? (node && !('children' in node) ? boxes.get(node.parent) : undefined);
    return box ? [box] : [];
  }
  return {
    page,
    outline,
    select: selectIn(page),
    rule,
    scopes: each ? findIn(page.document, each, page) : [page.document],
    boxOf,
  };
}

export async function boxesOf(field: string | FieldSpec, { page, scopes, boxOf }: Survey): Promise<Box[]> {
  const queries = await compile(field);
  const { pick = 'first' } = typeof field === 'string' ? {} : field;
  return scopes.flatMap((scope) => {
    const matches = findIn(scope, queries, page, pick === 'first' ? 1 : undefined);
    const place = pick === 'last' ? -1 : pick === 'first' ? 0 : pick;
    return (place === 'all' ? matches : [matches.at(place) ?? []].flat()).flatMap(boxOf);
  });
}

export async function marksOf(survey: Survey, next: string | undefined): Promise<Marks> {
  const { page, rule, scopes, boxOf } = survey;
  const numbers = (boxes: Box[]): number[] => boxes.map(({ index }) => index);
  // A table's fields name its columns, and need not be selectors at all.
  const find = (field: string | FieldSpec, within = survey): Promise<number[]> =>
    boxesOf(field, within).then(numbers, () => []);
  const fields = Object.entries(rule.fields ?? {}).map(async ([name, field]) => [name, await find(field)] as const);
  return {
    rows: numbers(scopes.flatMap(boxOf)),
    fields: Object.fromEntries(await Promise.all(fields)),
    links: [
      ...(rule.detail ? await find(rule.detail.link) : []),
      ...(next ? await find(next, { ...survey, scopes: [page.document] }) : []),
    ],
  };
}
