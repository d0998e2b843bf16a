import { InputError, messageOf } from '../contracts/errors.js';
import type { RuleSpec } from '../contracts/extraction-spec.js';
import { matchesAnyGlob } from '../web/urls/globs.js';
import { compileFields, type RecordReader, type Tally } from './fields.js';
import { allOrIssues } from './issues.js';
import type { Namespaces } from './select/names.js';
import { compileSource, findList, rootOf, type Match, type Query } from './select/query.js';

export interface Rule {
  fits(url: string): boolean;
  each: Query[] | null;
  fieldNames: string[];
  readRecord: RecordReader;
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

async function compileRule({ match, each, fields }: RuleSpec, place: string, namespaces: Namespaces): Promise<Rule> {
  const fits = match === undefined ? (): boolean => true : compileMatch(match, `${place}.match`);
  const [queries, readRecord] = await allOrIssues([
    each === undefined ? null : compileSource(each, `${place}.each`, namespaces),
    compileFields(fields, { place: `${place}.fields`, name: '', namespaces }),
  ]);
  if (queries?.some(({ attr }) => attr))
    throw InputError.at(`${place}.each`, 'name the attribute in a field, not here');
  return { fits, each: queries, fieldNames: Object.keys(fields), readRecord };
}

export async function compileRules(spec: RuleSpec | RuleSpec[] | undefined, namespaces: Namespaces): Promise<Rule[]> {
  if (!Array.isArray(spec)) return spec ? [await compileRule(spec, 'extract', namespaces)] : [];
  return allOrIssues(spec.map((rule, index) => compileRule(rule, `extract.${index}`, namespaces)));
}

/** Such a page counts once against every field, or a list that stopped matching would leave the fill rates high. */
export function noteNoItems({ fieldNames }: Rule, { page, fill }: Tally): void {
  page.warn('"each" matched nothing');
  for (const name of fieldNames) fill.set(name, [0, 1]);
}

/** A record, or with `each` a list of them. */
export function applyRule(rule: Rule, tally: Tally): unknown {
  const { each, readRecord } = rule;
  const root = rootOf(tally.page);
  if (!each) return readRecord(root, tally);
  let items: Match[] = [];
  for (const query of each) if (items.length === 0) items = findList(query, root, tally.page);
  if (items.length === 0) noteNoItems(rule, tally);
  return items.map((item, index) => readRecord(item, { ...tally, itemNumber: index + 1 }));
}
