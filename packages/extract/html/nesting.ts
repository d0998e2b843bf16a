// Where the standard's rules for a tag come to no more than opening an element, and those for its end tag to closing it.
// What is open round a place is its context, a set of bits.
import { html } from 'parse5';

export interface Nesting {
  /** In a context with one of these, the tag would close or move something. */
  conflicts: number;
  /** The context of its content is `(context & keeps) | adds`. */
  keeps: number;
  adds: number;
  isVoid: boolean;
}

// A context has one of these five, which says what kind of element may come next.
export const FLOW = 1 << 0;
export const TABLE = 1 << 1;
const ROWS = 1 << 2;
const CELLS = 1 << 3;
const COLUMNS = 1 << 4;
const KINDS = FLOW | TABLE | ROWS | CELLS | COLUMNS;

export const IN_PARAGRAPH = 1 << 5;
/** The end of a table would not bring back the insertion mode of its start. */
export const NO_TABLES = 1 << 6;
const IN_ITEM = 1 << 7;
const IN_DEFINITION = 1 << 8;
const IN_HEADING = 1 << 9;
const FIRST_FORMATTING = 1 << 10;

/** What is assumed of the elements that parse5 has open, as it would take longer to find out. */
export const OUTER_CONTEXT = FLOW | IN_ITEM | IN_DEFINITION | IN_HEADING;

const NEVER: Nesting = { conflicts: -1, keeps: 0, adds: 0, isVoid: false };
const nestings = new Map<html.TAG_ID, Nesting>();

function inFlow(names: string, conflicts = 0, adds = 0, isVoid = false): void {
  for (const name of names.split(/\s+/)) {
    const tagID = html.getTagID(name);
    const hidesItems = html.SPECIAL_ELEMENTS[html.NS.HTML].has(tagID) && !['address', 'div', 'p'].includes(name);
    const keeps = ~(IN_HEADING | (hidesItems ? IN_ITEM | IN_DEFINITION : 0));
    nestings.set(tagID, { conflicts: conflicts | (KINDS & ~FLOW), keeps, adds, isVoid });
  }
}

function inTable(names: string, kind: number, holds: number): void {
  const nesting = { conflicts: KINDS & ~kind, keeps: 0, adds: holds, isVoid: holds === 0 };
  for (const name of names.split(' ')) nestings.set(html.getTagID(name), nesting);
}

// Every tag that parse5 does not know has the id of `abbr`.
inFlow('abbr label noscript span sub sup var');
inFlow('area br img input source wbr', 0, 0, true);
inFlow('hr', IN_PARAGRAPH, 0, true);
inFlow(
  `address article aside blockquote center details div dl fieldset figcaption figure footer header main nav ol pre
  section summary ul`,
  IN_PARAGRAPH,
);
inFlow('p', IN_PARAGRAPH, IN_PARAGRAPH);
inFlow('li', IN_PARAGRAPH | IN_ITEM, IN_ITEM);
inFlow('dd dt', IN_PARAGRAPH | IN_DEFINITION, IN_DEFINITION);
inFlow('h1 h2 h3 h4 h5 h6', IN_PARAGRAPH | IN_HEADING, IN_HEADING);
// A link closes an open link, and the fourth of any other formatting element makes the parser forget the first.
'a b big code em font i s small strike strong tt u'
  .split(' ')
  .forEach((name, index) => inFlow(name, FIRST_FORMATTING << index, FIRST_FORMATTING << index));

nestings.set(html.TAG_ID.TABLE, { ...NEVER, conflicts: (KINDS & ~FLOW) | IN_PARAGRAPH | NO_TABLES, adds: TABLE });
inTable('caption', TABLE, FLOW);
inTable('colgroup', TABLE, COLUMNS);
inTable('col', COLUMNS, 0);
inTable('tbody tfoot thead', TABLE, ROWS);
inTable('tr', ROWS, CELLS);
inTable('td th', CELLS, FLOW);

export const nestingOf = (tagID: html.TAG_ID): Nesting => nestings.get(tagID) ?? NEVER;
export const canFold = (tagID: html.TAG_ID): boolean => nestings.has(tagID);
