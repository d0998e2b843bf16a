// XPaths that reach a value from the label before it, which stays with the value wherever the page puts the two.
import { wordSet } from '../outputs/tree.js';
import { rawTextOf } from '../text.js';
import type { Occurrence } from './occurrences.js';
import { contains, nameWordsOf, textIn, type Box, type Outline } from '../outline/index.js';

export interface LabelPath {
  /** With a fallback for the label's plural or singular, where it has one. */
  xpath: string | string[];
  label: string;
  cost: number;
}

const LABEL_TAGS = wordSet('th dt label b strong h2 h3 h4 h5 h6');
const LABEL_WORDS = wordSet('label lbl key term caption');
const MAX_LABEL_LENGTH = 40;
const MAX_PATH_STEPS = 4;

const isXPathName = ({ tag }: Box): boolean => /^[a-z][\w-]*$/i.test(tag);

function literal(text: string): string | undefined {
  if (!text.includes('"')) return `"${text}"`;
  return text.includes("'") ? undefined : `'${text}'`;
}

/** The steps from `top` down to `box`. */
function pathDown(top: Box, box: Box): string | undefined {
  const steps: Box[] = [];
  for (let step = box; step !== top; step = step.parent!) steps.unshift(step);
  if (steps.length > MAX_PATH_STEPS || !steps.every(isXPathName)) return undefined;
  return steps.map(({ tag, position }) => `/${tag}${position > 1 ? `[${position}]` : ''}`).join('');
}

/** From the label's outermost element to the value's, where the two are siblings. */
function siblingPaths(label: Box, start: string, { box }: Occurrence): string[] {
  let top: Box | null = box;
  while (top && top.parent !== label.parent) top = top.parent;
  if (!top || !isXPathName(top)) return [];
  const siblings = top.parent!.children.slice(top.parent!.children.indexOf(label) + 1);
  const place = siblings.filter(({ tag }) => tag === top.tag).indexOf(top) + 1;
  const sibling = `${start}/following-sibling::${top.tag}[${place}]`;
  const down = pathDown(top, box);
  return down ? [sibling, sibling + down] : [sibling];
}

/** "Author:" is "Authors:" on the page of a book that has two. */
function withOtherNumber(xpath: string, spelled: string | undefined): string | string[] {
  const [, noun, ending] = /^("(?:.* |)[A-Za-z]{2,}(?:or|er|ist|re))s?( ?:?")$/.exec(spelled ?? '') ?? [];
  if (!spelled || !noun || !xpath.includes(spelled)) return xpath;
  const other = spelled === noun + ending ? `${noun}s${ending}` : noun + ending;
  return [xpath, xpath.replace(spelled, () => other)];
}

export function labelPaths(outline: Outline, occurrence: Occurrence): LabelPath[] {
  const { pieces } = outline;
  let at = occurrence.pieceIndex - 1;
  const hasColonApart = pieces[at] !== undefined && textIn(outline, pieces[at]!) === ':';
  if (hasColonApart) at--;
  const piece = pieces[at];
  const label = piece ? textIn(outline, piece) : '';
  if (!piece || label.length > MAX_LABEL_LENGTH || !/\p{L}/u.test(label)) return [];

  const wrappers: Box[] = [];
  const isLabelAlone = (box: Box): boolean => box.length <= label.length + 1 && !contains(box, occurrence.box);
  for (let box: Box | null = piece.box; box && isLabelAlone(box); box = box.parent) wrappers.push(box);
  const outer = wrappers.at(-1);
  const hasColon = hasColonApart || /[:：]$/.test(label);
  const isMarked = wrappers.some(
    (box) => LABEL_TAGS.has(box.tag) || nameWordsOf(box).some((word) => LABEL_WORDS.has(word)),
  );
  const isInCell = wrappers.some(({ tag }) => tag === 'th' || tag === 'dt');
  const isValueToo = piece.box.linkLength > 0 || wrappers.some(({ tag }) => /^h[12]$/.test(tag)) || /\d{3}/.test(label);
  const cost = hasColon || isInCell ? 1.4 : isValueToo ? 9 : isMarked || outer?.tag === 'td' ? 3 : 5;

  // XPath's idea of white space leaves out the no-break space.
  const spelled =
    outer &&
    literal(
      rawTextOf(outer.element)
        .replace(/[ \t\r\n]+/g, ' ')
        .replace(/^ | $/g, ''),
    );
  const isNamed = outer && isXPathName(outer) && spelled && spelled.length <= 2 * MAX_LABEL_LENGTH;
  if (!isNamed && !literal(label)) return [];
  const start = isNamed
    ? `//${outer.tag}[normalize-space()=${spelled}]`
    : `//body//text()[contains(., ${literal(label)})]`;
  const isColonOutside = hasColonApart && !(isNamed && outer.length > label.length);
  const nextText = `${start}/following::text()[normalize-space()][${isColonOutside ? 2 : 1}]`;
  const paths = [...(isNamed ? siblingPaths(outer, start, occurrence) : []), nextText];
  return paths.map((xpath, place) => ({
    xpath: withOtherNumber(xpath, spelled),
    label,
    cost: cost + place / 10 + (isNamed ? 0 : 0.5),
  }));
}
