// Suggestions for a JSON body.
import type { FieldsSpec } from '../../contracts/extraction-spec.js';
import type { Wish } from '../../contracts/suggestion.js';
import { isRecord } from '../outputs/loose-json.js';
import { collapseSpace } from '../text.js';
import { sampleOf } from './groups.js';
import { wordsOf } from '../outline/markers.js';
import { distinctNames } from './meanings.js';
import { isSameText } from './occurrences.js';
import { notOnPage, type Proposal } from './proposal.js';

type Path = (string | number)[];

/** A value and how it is reached. Its path is spelled out only when needed, as that costs its depth. */
interface Place {
  value: unknown;
  key?: string | number;
  parent?: Place;
}

const MAX_FIELDS = 60;
const MAX_FIELD_DEPTH = 3;
const MAX_LISTS = 3;

function placesIn(json: unknown): Place[] {
  const places: Place[] = [{ value: json }];
  for (const parent of places) {
    if (typeof parent.value !== 'object' || parent.value === null) continue;
    const entries = Array.isArray(parent.value) ? parent.value.entries() : Object.entries(parent.value);
    for (const [key, value] of entries) places.push({ value, key, parent });
  }
  return places;
}

function pathOf(place: Place): Path {
  const path: Path = [];
  for (let step = place; step.parent; step = step.parent) path.push(step.key!);
  return path.reverse();
}

function jsonPath(path: Path): string {
  const stepOf = (key: string | number): string =>
    typeof key === 'string' && /^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  return `$${path.map(stepOf).join('')}`;
}

/** A field for each key that any of the items has. An object inside gives its own keys, as `author_name`. */
function fieldsOf(items: unknown[]): FieldsSpec {
  const paths = new Map<string, Path>();
  function gather(value: unknown, path: Path): void {
    if (isRecord(value) && path.length < MAX_FIELD_DEPTH) {
      for (const [key, inner] of Object.entries(value)) gather(inner, [...path, key]);
    } else if (Array.isArray(value) && path.length === 0) {
      value.forEach((inner, index) => gather(inner, [index]));
    } else if (paths.size < MAX_FIELDS) paths.set(jsonPath(path), path);
  }
  for (const item of sampleOf(items, 200)) gather(item, []);
  const distinct = distinctNames();
  const nameOf = (path: Path): string =>
    typeof path[0] === 'number' ? `column${path[0] + 1}` : path.join('_').slice(0, 150) || 'value';
  const isInner = (written: string): boolean => [...paths.keys()].some((other) => other.startsWith(`${written}.`));
  const leaves = [...paths].filter(([written]) => !isInner(written));
  return Object.fromEntries(leaves.map(([written, path]) => [distinct(nameOf(path)), written]));
}

function nextPage(places: Place[]): Pick<Proposal, 'follow'> {
  const next = places.find((place) => {
    if (typeof place.value !== 'string' || !/^(?:https?:\/\/|[/?])/.test(place.value)) return false;
    const names = [place.key, place.parent?.key].flatMap((key) => wordsOf(String(key)));
    return names.includes('next') && pathOf(place).every((key) => typeof key === 'string');
  });
  return next ? { follow: { next: jsonPath(pathOf(next)) } } : {};
}

/** Arrays that are part of no other's items, by how many values they hold. */
function listsIn(places: Place[]): Place[] {
  const homes = new Map<Place, Place>();
  const sizes = new Map<Place, number>();
  for (const place of places) {
    const home = place.parent && homes.get(place.parent);
    if (home) sizes.set(home, (sizes.get(home) ?? 0) + 1);
    if (home ?? Array.isArray(place.value)) homes.set(place, home ?? place);
  }
  const holdsRecords = ({ value, parent }: Place): boolean =>
    !parent || (value as unknown[]).every((item) => typeof item === 'object' && item !== null);
  return [...sizes]
    .filter(([place, size]) => holdsRecords(place) && size >= places.length / 4)
    .sort((a, b) => b[1] - a[1])
    .map(([place]) => place);
}

function fromExamples(places: Place[], examples: [string, string][]): Proposal[] {
  const leaves = places.filter(({ value }) => typeof value !== 'object');
  const found = examples.map(([, text]) => {
    const exact = leaves.filter(({ value }) => collapseSpace(String(value)) === collapseSpace(text));
    const isLike = ({ value }: Place): boolean =>
      typeof value === 'number' ? value === Number(text) : isSameText(String(value), text);
    return (exact.length > 0 ? exact : leaves.filter(isLike)).slice(0, 100).map(pathOf);
  });
  if (found.some((paths) => paths.length === 0)) throw notOnPage(examples.filter((_, at) => found[at]!.length === 0));
  const fieldsAt = (paths: Path[], from: number): FieldsSpec =>
    Object.fromEntries(
      examples.map(([name], at) => [name, { json: jsonPath(paths[at]!.slice(from)), type: 'string' }]),
    );

  const proposals: Proposal[] = [];
  for (const path of found[0]!) {
    const depth = path.findIndex((key) => typeof key === 'number');
    const item = jsonPath(path.slice(0, depth + 1));
    const list = jsonPath(path.slice(0, depth));
    const inList = found.map(
      (paths) =>
        paths.find((other) => jsonPath(other).startsWith(item)) ??
        paths.find((other) => jsonPath(other).startsWith(`${list}[`)),
    );
    if (depth < 0 || !inList.every((other) => other !== undefined)) continue;
    proposals.push({
      kind: 'list',
      extract: { each: `${list}[*]`, fields: fieldsAt(inList, depth + 1) },
      ...nextPage(places),
    });
    break;
  }
  const firsts = found.map((paths) => paths[0]!);
  return [...proposals, { kind: 'page', extract: { fields: fieldsAt(firsts, 0) } }];
}

export function proposeForJson(json: unknown, { examples = {}, kind }: Wish): Proposal[] {
  const places = placesIn(json);
  if (Object.keys(examples).length > 0) return fromExamples(places, Object.entries(examples));
  const proposals: Proposal[] =
    kind === 'page'
      ? [{ kind, extract: { fields: fieldsOf([json]) } }]
      : listsIn(places)
          .slice(0, MAX_LISTS)
          .map((place) => ({
            kind: 'list',
            extract: { each: `${jsonPath(pathOf(place))}[*]`, fields: fieldsOf(place.value as unknown[]) },
            ...nextPage(places),
          }));
  return proposals.filter(({ extract }) => Object.keys(extract.fields ?? {}).length > 0);
}
