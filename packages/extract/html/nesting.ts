// Where the standard's rules for a tag come to no more than opening an element, and those for its end tag to closing it.
// What is open round a place is its context, a set of bits.
import { html } from 'parse5';

export interface Nesting {
  /** In a context with one of these, the tag would close or move something. */
  conflicts: number;
  /** The context of its content is `(context & keeps) | adds`. */
  keeps: number;
  adds: number;
  /** Raw text has no tags in it. */
  content: 'markup' | 'raw text' | 'none';
}

// A context has one of these seven, which says what kind of element may come next.
export const FLOW = 1 << 0;
export const TABLE = 1 << 1;
const ROWS = 1 << 2;
const CELLS = 1 << 3;
const COLUMNS = 1 << 4;
export const BEFORE_HEAD = 1 << 5;
const HEAD = 1 << 6;
const KINDS = (1 << 7) - 1;

export const IN_PARAGRAPH = 1 << 7;
export const IN_BUTTON = 1 << 8;
export const IN_FORM = 1 << 9;
/** The end of a table would not bring back the insertion mode of its start. */
export const NO_TABLES = 1 << 10;
const IN_ITEM = 1 << 11;
const IN_DEFINITION = 1 << 12;
const IN_HEADING = 1 << 13;
/** Two bits that count the formatting elements which are within another of their name. */
const ONE_REPEAT = 1 << 14;
const TWO_REPEATS = 1 << 15;
const IN_LINK = 1 << 16;
const FIRST_FORMATTING = 1 << 17;

const NEVER: Nesting = { conflicts: -1, keeps: 0, adds: 0, content: 'markup' };
const nestings = new Map<html.TAG_ID, Nesting>();

function define(names: string, nesting: Nesting): void {
  for (const name of names.split(' ')) nestings.set(html.getTagID(name), nesting);
}

function inFlow(names: string, conflicts = 0, adds = 0, content: Nesting['content'] = 'markup'): void {
  for (const name of names.split(/\s+/)) {
    const isSpecial = html.SPECIAL_ELEMENTS[html.NS.HTML].has(html.getTagID(name));
    const hidesItems = isSpecial && !['address', 'div', 'p'].includes(name);
    const keeps = ~(IN_HEADING | (hidesItems ? IN_ITEM | IN_DEFINITION : 0));
    define(name, { conflicts: conflicts | (KINDS & ~FLOW), keeps, adds, content });
  }
}

function inTable(names: string, kind: number, holds: number): void {
  define(names, { conflicts: KINDS & ~kind, keeps: IN_FORM, adds: holds, content: holds === 0 ? 'none' : 'markup' });
}

define('head', { conflicts: KINDS & ~BEFORE_HEAD, keeps: 0, adds: HEAD, content: 'markup' });
define('link meta', { conflicts: KINDS & ~(HEAD | FLOW), keeps: 0, adds: 0, content: 'none' });
define('script style title', { conflicts: KINDS & ~(HEAD | FLOW), keeps: 0, adds: 0, content: 'raw text' });

// Every tag that parse5 does not know has the id of `abbr`.
inFlow('abbr label noscript span sub sup var');
inFlow('area br img input source wbr', 0, 0, 'none');
inFlow('hr', IN_PARAGRAPH, 0, 'none');
inFlow(
  `address article aside blockquote center details div dl fieldset figcaption figure footer header main nav ol pre
  section summary ul`,
  IN_PARAGRAPH,
);
inFlow('p', IN_PARAGRAPH, IN_PARAGRAPH);
inFlow('li', IN_PARAGRAPH | IN_ITEM, IN_ITEM);
inFlow('dd dt', IN_PARAGRAPH | IN_DEFINITION, IN_DEFINITION);
inFlow('h1 h2 h3 h4 h5 h6', IN_PARAGRAPH | IN_HEADING, IN_HEADING);
inFlow('form', IN_PARAGRAPH | IN_FORM, IN_FORM);
inFlow('button', IN_BUTTON, IN_BUTTON);
inFlow('a', IN_LINK, IN_LINK);
'b big code em font i s small strike strong tt u'
  .split(' ')
  .forEach((name, index) => inFlow(name, FIRST_FORMATTING << index, FIRST_FORMATTING << index));

define('table', {
  conflicts: (KINDS & ~FLOW) | IN_PARAGRAPH | NO_TABLES,
  keeps: IN_FORM,
  adds: TABLE,
  content: 'markup',
});
inTable('caption', TABLE, FLOW);
inTable('colgroup', TABLE, COLUMNS);
inTable('col', COLUMNS, 0);
inTable('tbody tfoot thead', TABLE, ROWS);
inTable('tr', ROWS, CELLS);
inTable('td th', CELLS, FLOW);

export const nestingOf = (tagID: html.TAG_ID): Nesting => nestings.get(tagID) ?? NEVER;

/**
 * The context within an element, or -1 if it cannot simply open here. The fourth formatting element of a name makes the
 * parser forget the first, so two repeats are safe.
 */
export function contextWithin(context: number, { conflicts, keeps, adds }: Nesting): number {
  const met = context & conflicts;
  if (met === 0) return (context & keeps) | adds;
  return met === adds && adds >= FIRST_FORMATTING && !(context & TWO_REPEATS) ? (context & keeps) + ONE_REPEAT : -1;
}

/** Adds a formatting element that parse5 has open. */
export function withFormatting(context: number, tagID: html.TAG_ID): number {
  const { adds } = nestingOf(tagID);
  return context & adds && !(context & TWO_REPEATS) ? context + ONE_REPEAT : context | adds;
}

/** The items and the heading among parse5's open elements that a new one would close. */
export function itemsAmong(tagIDs: html.TAG_ID[], innermost: number): number {
  let [found, sought] = [0, IN_ITEM | IN_DEFINITION | IN_HEADING];
  for (let depth = innermost; depth >= 0 && sought !== 0; depth--) {
    const { adds, keeps } = nestings.get(tagIDs[depth]!) ?? { adds: 0, keeps: -1 };
    found |= adds & sought;
    sought &= keeps;
  }
  return found;
}
