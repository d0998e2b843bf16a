// Makes, from one example, the field that is likeliest to give the like value on the site's other pages.
import type { FieldSpec } from '../../contracts/extraction-spec.js';
import { compileFields } from '../fields.js';
import type { Page } from '../page.js';
import { ownTextOf, textOf } from '../text.js';
import { cutsFor } from './cut.js';
import { labelPaths } from './labels.js';
import { quoted, wordsOf, type Marker } from '../outline/markers.js';
import { isSameText, type Occurrence } from './occurrences.js';
import { textIn, type Box, type Outline } from '../outline/index.js';
import { selectorsFor, tagSelector, type Select } from './selectors.js';

export interface Draft {
  field: FieldSpec;
  cost: number;
}

const MAX_TRIES = 150;

/** Ways to get the value from `text`: all of it, or a part. */
function refinements(text: string, value: string): Draft[] {
  if (isSameText(text, value) && (text === value || /\p{L}/u.test(value))) return [{ field: {}, cost: 0 }];
  const at = text.indexOf(value);
  if (at < 0) return [];
  const cuts = cutsFor(text.slice(0, at), value, text.slice(at + value.length));
  const right = cuts.find(({ regex }) => {
    const match = new RegExp(regex, regex.includes('\\p{') ? 'u' : '').exec(text);
    return (match?.[1] ?? match?.[0]) === value;
  });
  return right ? [{ field: { regex: right.regex }, cost: right.cost }] : [];
}

/** Ways to read the value from the element that holds it. */
export function readingsOf(box: Box, { attr, text }: Occurrence): Draft[] {
  if (attr)
    return [{ field: { attr, type: /^https?:/.test(text) ? 'url' : undefined }, cost: attr === 'content' ? 1 : 3 }];
  const own = box.children.length > 0 ? refinements(ownTextOf(box.element), text) : [];
  return [
    ...refinements(textOf(box.element), text),
    ...own.map(({ field, cost }) => ({ field: { get: 'ownText' as const, ...field }, cost: cost + 0.6 })),
  ].sort((a, b) => a.cost - b.cost);
}

/** How well a selector or a label bears out the name that the user gave, from 0 to 1. */
function likeness(name: string, text: string): number {
  const words = wordsOf(name).filter((word) => word.length > 2);
  const lower = text.toLowerCase();
  return words.filter((word) => lower.includes(word.slice(0, 6))).length / Math.max(1, words.length);
}

function cssDrafts(name: string, occurrence: Occurrence): Draft[] {
  const valueWords = wordsOf(occurrence.text).filter((word) => word.length > 3 && !name.includes(word));
  // A class such as "genre-comedy" goes with the value, not with the field.
  const isUsable = (marker: Marker): boolean =>
    valueWords.length > 3 || !wordsOf(marker.name).some((word) => valueWords.includes(word));
  const holders = [occurrence.box];
  for (let { parent } = occurrence.box; parent?.length === occurrence.box.length; parent = parent.parent) {
    if (!occurrence.attr && holders.length < 3) holders.push(parent);
  }
  return holders.flatMap((box) => {
    const [reading] = readingsOf(box, occurrence);
    if (!reading) return [];
    return selectorsFor(box, null, isUsable).map(({ css, cost }) => ({
      field: { css, ...reading.field },
      cost: cost + reading.cost - 0.8 * likeness(name, css),
    }));
  });
}

/** For a value that shares its text node, with a label or with other lines of its element. */
function pieceDrafts(name: string, outline: Outline, occurrence: Occurrence): Draft[] {
  const { box, text, start, pieceIndex } = occurrence;
  const piece = outline.pieces[pieceIndex]!;
  const drafts: Draft[] = [];
  const label = /\p{L}[\p{L}\d .-]{0,30}: ?$/u
    .exec(outline.text.slice(Math.max(piece.start, start - 33), start))?.[0]
    .trim();
  const [reading] = readingsOf(box, occurrence);
  if (label && reading) {
    const css = `${tagSelector(box)}:containsOwn(${quoted(label)})`;
    drafts.push({ field: { css, ...reading.field }, cost: 0.6 + reading.cost - likeness(name, label) });
  }
  const [refinement] = refinements(textIn(outline, piece), text);
  if (!refinement || piece.box !== box || box.ownLength === piece.end - piece.start) return drafts;
  let place = 0;
  for (let at = pieceIndex; at >= 0 && outline.pieces[at]!.start >= box.start; at--) {
    if (outline.pieces[at]!.box === box) place++;
  }
  const line = { xpath: `text()[normalize-space()][${place}]`, ...refinement.field };
  for (const { css, name: written, cost } of box.markers.filter((marker) => /^[#.]/.test(marker.css))) {
    const test = css[0] === '#' ? `@id="${written}"` : `contains(@class, "${written}")`;
    drafts.push({ field: { ...line, xpath: `//*[${test}]/${line.xpath}` }, cost: cost + refinement.cost + 1.5 });
  }
  return drafts;
}

function labelDrafts(name: string, outline: Outline, occurrence: Occurrence, examples: string[]): Draft[] {
  const piece = outline.pieces[occurrence.pieceIndex]!;
  const shared = occurrence.start + occurrence.text.length <= piece.end ? textIn(outline, piece) : occurrence.text;
  const [refinement] = refinements(shared, occurrence.text);
  if (!refinement) return [];
  return labelPaths(outline, occurrence)
    .filter(({ label }) => !examples.some((example) => example.length > 3 && label.includes(example)))
    .map(({ xpath, label, cost }) => ({
      field: { xpath, ...refinement.field },
      cost: cost * (1 - 0.7 * likeness(name, label)) + refinement.cost,
    }));
}

/** The head has no boxes, but its values are meant for machines and seldom move. */
function headDrafts(example: string, select: Select): Draft[] {
  const metas = select('meta[content]').flatMap(({ attribs }) => {
    const key = ['itemprop', 'property', 'name'].find((attribute) => attribs[attribute]);
    if (!key || attribs.content!.trim() !== example) return [];
    return [{ field: { css: `meta[${key}=${quoted(attribs[key]!)}]`, attr: 'content' }, cost: 2.5 }];
  });
  const titles = select('head > title', undefined, 1).flatMap((title) => refinements(textOf(title), example));
  return [...metas, ...titles.map(({ field, cost }) => ({ field: { css: 'title', ...field }, cost: cost + 3 }))];
}

export interface Example {
  name: string;
  text: string;
  occurrences: Occurrence[];
}

/** Undefined if the example is not on the page. `others` are the texts of all the examples. */
export async function exampleField(
  { name, text, occurrences }: Example,
  others: string[],
  { page, outline, select }: { page: Page; outline: Outline; select: Select },
): Promise<FieldSpec | undefined> {
  const drafts = occurrences.flatMap((occurrence) => {
    const { box, attr } = occurrence;
    const inText = attr
      ? []
      : [...labelDrafts(name, outline, occurrence, others), ...pieceDrafts(name, outline, occurrence)];
    const doubt =
      1.5 * Number(box.isFurniture && box.tag !== 'h1') + Number(box.isHidden) + 0.7 * Number(occurrence.text !== text);
    return [...cssDrafts(name, occurrence), ...inText].map(({ field, cost }) => ({
      field,
      cost: cost + doubt,
      value: occurrence.text,
    }));
  });
  drafts.push(...headDrafts(text, select).map((draft) => ({ ...draft, value: text })));
  drafts.sort((a, b) => a.cost - b.cost);

  let best: Draft | undefined;
  // The dearest are paths by position, which cannot fail.
  for (const { field, cost, value } of [...drafts.slice(0, MAX_TRIES), ...drafts.slice(MAX_TRIES).slice(-10)]) {
    if (best && cost >= best.cost) break;
    const read = await compileFields(
      { all: { ...field, pick: 'all' }, first: field },
      { place: '', name: '', namespaces: new Map() },
    );
    const { all, first } = read(page.document, { page, fill: new Map() }) as { all: string[]; first: string | null };
    if (first === null || !isSameText(first, value)) continue;
    // The first of several different values is right by its position alone.
    const rivals = all.filter((other) => !isSameText(other, value)).length;
    const total = cost + (rivals > 0 ? 1 + Math.min(2, Math.log2(rivals) / 2) : 0);
    if (!best || total < best.cost) best = { field, cost: total };
  }
  return best?.field;
}
