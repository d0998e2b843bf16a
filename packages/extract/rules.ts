import picomatch from 'picomatch';
import { InputError, messageOf } from '../contracts/errors.js';
import type { RuleSpec } from '../contracts/extraction-spec.js';
import { allOrIssues, compileFields, type RecordReader, type Tally } from './fields.js';
import type { Namespaces } from './select/names.js';
import { compileSource, findList, rootOf, type Match, type Query } from './select/query.js';
import { resolveUrl } from './urls.js';

export interface Rule {
  fits(url: string): boolean;
  each: Query[] | null;
  readRecord: RecordReader;
}

function decodePath(path: string): string {
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}

function compileMatch(globs: string | string[], place: string): Rule['fits'] {
  if ([globs].flat().some((glob) => /^https?:\/\//i.test(glob))) {
    throw InputError.at(place, 'a glob matches the path alone, such as "/books/**"');
  }
  try {
    const isMatch = picomatch(globs, { dot: true, strictBrackets: true });
    return (url) => {
      const path = resolveUrl(url, '')?.pathname;
      return path !== undefined && (isMatch(path) || isMatch(decodePath(path)));
    };
  } catch (error) {
    throw InputError.at(place, `not a valid glob: ${messageOf(error)}`);
  }
}

async function compileRule({ match, each, fields }: RuleSpec, place: string, namespaces: Namespaces): Promise<Rule> {
  const fits = match === undefined ? (): boolean => true : compileMatch(match, `${place}.match`);
  const queries = each === undefined ? null : await compileSource(each, `${place}.each`, namespaces);
  if (queries?.some(({ attr }) => attr))
    throw InputError.at(`${place}.each`, 'name the attribute in a field, not here');
  return {
    fits,
    each: queries,
    readRecord: await compileFields(fields, { place: `${place}.fields`, name: '', namespaces }),
  };
}

export async function compileRules(spec: RuleSpec | RuleSpec[] | undefined, namespaces: Namespaces): Promise<Rule[]> {
  if (!Array.isArray(spec)) return spec ? [await compileRule(spec, 'extract', namespaces)] : [];
  return allOrIssues(spec.map((rule, index) => compileRule(rule, `extract.${index}`, namespaces)));
}

/** A record, or with `each` a list of them. */
export function applyRule({ each, readRecord }: Rule, tally: Tally): unknown {
  const root = rootOf(tally.page);
  if (!each) return readRecord(root, tally);
  let items: Match[] = [];
  for (const query of each) if (items.length === 0) items = findList(query, root, tally.page);
  if (items.length === 0) tally.page.warn('"each" matched nothing');
  return items.map((item, index) => readRecord(item, { ...tally, itemNumber: index + 1 }));
}
