// How one version of a page's data differs from another, in terms that a person can read.
import { isDeepStrictEqual } from 'node:util';
import type { Change } from '../../contracts/job.js';
import { groupBy } from '../../runtime/collections.js';
import type { Version } from '../core/result-draft.js';

type Difference = [name: string, values: { from: unknown; to: unknown }];
type Fields = Record<string, unknown>;

const MAX_LABEL_LENGTH = 300;

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const fieldOf = (item: unknown, name: string): unknown =>
  isFields(item) && Object.hasOwn(item, name) ? item[name] : null;

const sortKeys = (_key: string, value: unknown): unknown =>
  isFields(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

function whole(name: string, from: unknown, to: unknown): Difference[] {
  return isDeepStrictEqual(from, to) ? [] : [[name, { from, to }]];
}

function byField(prefix: string, from: unknown, to: unknown): Difference[] {
  const names = new Set([from, to].flatMap((item) => (isFields(item) ? Object.keys(item) : [])));
  return [...names].flatMap((name) => whole(prefix + name, fieldOf(from, name), fieldOf(to, name)));
}

function ofItem(label: string, from: unknown, to: unknown): Difference[] {
  return isFields(from) && isFields(to) ? byField(`[${label}].`, from, to) : whole(`[${label}]`, from, to);
}

/** The items by their value of a field; null unless that tells every one of them apart. */
function labelled(items: unknown[], name: string): Map<string, unknown> | null {
  const byLabel = new Map<string, unknown>();
  for (const item of items) {
    const value = fieldOf(item, name);
    if (typeof value !== 'string' && typeof value !== 'number') return null;
    if (byLabel.has(`${value}`) || `${value}`.length > MAX_LABEL_LENGTH) return null;
    byLabel.set(`${value}`, item);
  }
  return byLabel;
}

/** Pairs items by the field that finds most of them again, text before numbers, since a rank is no name. */
function byLabel(from: unknown[], to: unknown[]): Difference[] | null {
  const [first] = to;
  const candidates = Object.keys(isFields(first) ? first : {}).flatMap((name) => {
    const [before, after] = [labelled(from, name), labelled(to, name)];
    if (!before || !after) return [];
    const shared = [...after.keys()].filter((label) => before.has(label)).length;
    return shared > 0 ? { before, after, shared, isText: typeof fieldOf(first, name) === 'string' } : [];
  });
  const [best] = candidates.sort((a, b) => Number(b.isText) - Number(a.isText) || b.shared - a.shared);
  if (!best) return null;
  const { before, after } = best;
  const labels = new Set([...after.keys(), ...before.keys()]);
  const found = [...labels].flatMap((label) => ofItem(label, before.get(label) ?? null, after.get(label) ?? null));
  return found.length > 0 ? found : whole('order', [...before.keys()], [...after.keys()]);
}

/** Sets equal items aside, so that one added at the top is not a change to all the rest, and pairs what is left. */
function byPlace(from: unknown[], to: unknown[]): Difference[] {
  const textOf = (item: unknown): string => JSON.stringify(item, sortKeys);
  const unmatched = groupBy([...from.keys()].reverse(), (index) => textOf(from[index]));
  const added = [...to.keys()].filter((index) => unmatched.get(textOf(to[index]))?.pop() === undefined);
  const removed = [...unmatched.values()].flat().sort((a, b) => a - b);
  if (added.length + removed.length === 0) return whole('order', from, to);
  return [
    ...added.flatMap((index, nth) => ofItem(`${index}`, from[removed[nth] ?? -1] ?? null, to[index])),
    ...removed.slice(added.length).flatMap((index) => ofItem(`was ${index}`, from[index], null)),
  ];
}

function ofData(from: unknown, to: unknown): Difference[] {
  const [before, after] = [from ?? [], to ?? []];
  if (Array.isArray(before) && Array.isArray(after)) return byLabel(before, after) ?? byPlace(before, after);
  return Array.isArray(from) || Array.isArray(to) ? whole('data', from, to) : byField('', from, to);
}

function outputsOf({ outputsJson }: Version): Fields {
  // Its path names the job, and so differs in every run.
  const { screenshot, ...outputs } = JSON.parse(outputsJson) as Fields;
  return outputs;
}

const LONG_TEXT = { characters: 200, lines: 4 };

/** Besides a string, a list of them is a text, a line each; so is an article. */
function textIn(value: unknown): string | null {
  if (Array.isArray(value)) return value.every((item) => typeof item === 'string') ? value.join('\n') : null;
  const text = fieldOf(value, 'text') ?? value;
  return typeof text === 'string' ? text : null;
}

const isLong = (text: string): boolean =>
  text.length > LONG_TEXT.characters || text.split('\n').length >= LONG_TEXT.lines;

/** Gives a `diff` to each field that is a long text. */
export async function addDiffs(fields: Change['fields']): Promise<void> {
  for (const field of Object.values(fields)) {
    const [from, to] = [textIn(field.from), textIn(field.to)];
    if (from === null || to === null || !(isLong(from) || isLong(to))) continue;
    const diff = (await import('./text-diff.js')).textDiff(from, to);
    if (diff) field.diff = diff;
  }
}

export const NOTHING: Version = { dataJson: 'null', outputsJson: '{}' };

/**
 * The fields that differ; none if the data is the same but for the order of its keys. Outputs show the whole page,
 * adverts and all, so they count only where there is no data.
 */
export function differences(from: Version, to: Version): Change['fields'] {
  if (from.dataJson === 'null' && to.dataJson === 'null') {
    return Object.fromEntries(byField('outputs.', outputsOf(from), outputsOf(to)));
  }
  if (from.dataJson === to.dataJson) return {};
  return Object.fromEntries(ofData(JSON.parse(from.dataJson), JSON.parse(to.dataJson)));
}
