// Turns a click on an element into a selector that should also hold on the site's other pages.
import { InputError } from '../../contracts/errors.js';
import type { FieldSpec, ValueType } from '../../contracts/extraction-spec.js';
import type { Click, Picked } from '../../contracts/pointing.js';
import { contains, textIn, type Box } from '../outline/index.js';
import { quoted, STYLE_COST, wordsOf } from '../outline/markers.js';
import { filledOf, IMAGE_ATTRIBUTES } from '../suggest/columns.js';
import { exampleField } from '../suggest/example-field.js';
import { cellsLike } from '../suggest/example-list.js';
import { groupsOf } from '../suggest/groups.js';
import { labelPaths } from '../suggest/labels.js';
import { fieldOf } from '../suggest/list-rule.js';
import { cellSelector, recordSelector } from '../suggest/list-selectors.js';
import { findLists, listOf } from '../suggest/lists.js';
import { typeOf, usualName } from '../suggest/meanings.js';
import { waysToName } from '../suggest/next-page.js';
import { selectorsFor } from '../suggest/selectors.js';
import { resolveUrl } from '../urls.js';
import { boxesOf, type Survey } from './marks.js';

/** A label that costs more than this may be just the value before. */
const SURE_LABEL_COST = 3;
const MAX_EXAMPLE_LENGTH = 300;

const refusal = (message: string): InputError => InputError.at('click', message);

function ancestryOf(box: Box): Box[] {
  const boxes: Box[] = [];
  for (let step: Box | null = box; step; step = step.parent) boxes.push(step);
  return boxes;
}

function occurrenceAt(box: Box, { outline }: Survey) {
  const pieceIndex = outline.pieces.findIndex((piece) => contains(box, piece.box));
  return pieceIndex < 0
    ? undefined
    : { box, text: textIn(outline, box), start: outline.pieces[pieceIndex]!.start, pieceIndex };
}

function nameOf(box: Box, type: ValueType | undefined, survey: Survey): string {
  const occurrence = occurrenceAt(box, survey);
  const label = occurrence && labelPaths(survey.outline, occurrence).find(({ cost }) => cost < SURE_LABEL_COST)?.label;
  if (label)
    return label
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim()
      .replaceAll(' ', '_');
  const wrappers = ancestryOf(box)
    .filter(({ length }) => length === box.length)
    .slice(0, 3);
  const names = wrappers
    .flatMap(({ markers }) => markers)
    .filter(({ cost }) => cost < STYLE_COST)
    .map(({ name }) => wordsOf(name));
  const written = names.map(usualName).find(Boolean) ?? names[0]?.findLast((word) => word.length > 2);
  return written ?? (wrappers.some(({ tag }) => /^h[1-4]$/.test(tag)) ? 'title' : (type ?? 'text'));
}

/** Within the record that holds it, with the elements that stand in its place in the others. */
function inRecord(
  box: Box,
  { scopes, boxOf, outline, select }: Survey,
): { source: FieldSpec; likes: Box[] } | undefined {
  const members = scopes.flatMap(boxOf);
  const before = members.findLast(({ index }) => index <= box.index);
  if (!before) return undefined;
  const list = listOf(members, outline, [before]);
  const home = list.records.indexOf(before);
  if (![before, ...list.trails[home]!].some((part) => contains(part, box))) return undefined;
  const cells = cellsLike(box, home, list).with(home, box);
  return { source: { css: cellSelector(list, cells, select) }, likes: filledOf(cells) };
}

/** CSS looks only inside a record, so a value that all records share is reached by XPath from the page's root. */
async function fromRoot(box: Box, survey: Survey): Promise<FieldSpec> {
  const tests = box.markers.flatMap(({ css, name }) =>
    css[0] === '#' ? `[@id=${quoted(name)}]` : css[0] === '.' ? `[contains(@class, ${quoted(name)})]` : [],
  );
  const step = ({ tag }: Box): string => (/^[\w-]+$/.test(tag) ? tag : `*[name()=${quoted(tag)}]`);
  for (const test of [...tests, '']) {
    const xpath = `//${step(box)}${test}`;
    const [first] = await boxesOf({ xpath }, { ...survey, scopes: [survey.page.document] }).catch(() => []);
    if (first === box) return { xpath };
  }
  return { xpath: ancestryOf(box).reduce((path, at) => `/${step(at)}[${at.position}]${path}`, '') };
}

async function onPage(box: Box, name: string | undefined, survey: Survey): Promise<FieldSpec> {
  const occurrence = occurrenceAt(box, survey);
  if (name && occurrence && occurrence.text.length <= MAX_EXAMPLE_LENGTH) {
    const field = await exampleField({ name, text: occurrence.text, occurrences: [occurrence] }, [], survey);
    // It may have found the same words elsewhere, such as in the page's title.
    const [found] = field ? await boxesOf(field, survey) : [];
    if (field && found && (contains(found, box) || contains(box, found))) return field;
  }
  const css = selectorsFor(box, null).find(
    (selector) => survey.select(selector.css, undefined, 1)[0] === box.element,
  )?.css;
  return css ? { css } : fromRoot(box, survey);
}

async function pickField(box: Box, attr: string | undefined, survey: Survey): Promise<Picked> {
  const { rule, outline } = survey;
  if (typeof rule.each === 'object' && rule.each.table)
    throw refusal('this rule reads a table, so its fields are the names of columns');
  const record = rule.each ? inRecord(box, survey) : undefined;
  const type = attr ? 'url' : typeOf((record?.likes ?? [box]).map((like) => textIn(outline, like)));
  const name = attr ? (box.tag === 'img' ? 'image' : 'link') : nameOf(box, type, survey);
  const source =
    record?.source ?? (await (rule.each ? fromRoot(box, survey) : onPage(box, attr ? undefined : name, survey)));
  // One value is too few to tell a quantity from a code.
  return { name, field: fieldOf({ ...source, attr, type: type === 'number' && !record ? undefined : type }) };
}

/** One of the page's main lists, or else the nearest elements round the click that have their like. */
function pickRow(box: Box, { outline, select }: Survey): Picked {
  const ancestry = ancestryOf(box);
  const holders = new Set(ancestry);
  const holdsClick = (members: Box[]): boolean => members.some((member) => holders.has(member));
  const groups = groupsOf(outline)
    .filter(holdsClick)
    .sort((a, b) => b.length - a.length);
  const depthOf = (members: Box[]): number => ancestry.findIndex((at) => members.includes(at));
  // Of groups as large as one another, the outermost holds the most of a record.
  const outermost = groups
    .filter(({ length }) => length === groups[0]!.length)
    .sort((a, b) => depthOf(b) - depthOf(a))[0];
  const list =
    findLists(outline).find(({ members }) => holdsClick(members)) ?? (outermost && listOf(outermost, outline));
  if (!list) throw refusal('nothing else on the page is like this, so it is no row of a list');
  return { each: recordSelector(list, select) };
}

function pickNext(link: Box, { outline, select }: Survey): Picked {
  const { href } = link.element.attribs;
  const text = textIn(outline, link);
  const ways = [
    ...waysToName(link, outline).sort((a, b) => a.rank - b.rank),
    ...(/^\D{1,40}$/.test(text) ? [{ css: `a:contains(${quoted(text)})` }] : []),
    ...selectorsFor(link, null),
  ];
  const next = ways.find(({ css }) => {
    const found = select(css);
    return found.includes(link.element) && found.every(({ attribs }) => attribs.href === href);
  })?.css;
  if (!next) throw refusal('no selector tells this link from the others');
  return { next };
}

export async function pick({ element, as }: Click, survey: Survey): Promise<Picked> {
  const { outline, page } = survey;
  const box = outline.boxes[element];
  if (!box) throw refusal('the page has no such element');
  if (as === 'row') return pickRow(box, survey);
  if (as === 'value') {
    const attr = box.tag === 'img' ? IMAGE_ATTRIBUTES.find((name) => box.element.attribs[name]) : undefined;
    if (!attr && box.length === 0) throw refusal('there is no text here');
    return pickField(box, attr, survey);
  }
  const link = ancestryOf(box).find(({ element: { attribs } }) => 'href' in attribs);
  const href = link?.element.attribs.href?.trim() ?? '';
  const url = /^(?:#(?![!/])|$)/.test(href) ? undefined : resolveUrl(href, page.baseUrl, page.encoding);
  if (!link || !url || !/^https?:$/.test(url.protocol)) throw refusal('this link has no address of a page');
  return { url: url.href, ...(as === 'next' ? pickNext(link, survey) : await pickField(link, 'href', survey)) };
}
