// Where the standard's rules for a tag come to no more than opening an element, and those for its end tag to closing it.
import { html } from 'parse5';
import {
  AFTER_HEAD,
  BEFORE_HEAD,
  CELLS,
  COLUMNS,
  DRAWING,
  FIRST_FORMATTING,
  FLOW,
  HEAD,
  IN_BUTTON,
  IN_DEFINITION,
  IN_FORM,
  IN_HEADING,
  IN_ITEM,
  IN_LINK,
  IN_PARAGRAPH,
  KINDS,
  MARKUP,
  NO_CONTENT,
  NO_TABLES,
  ONE_REPEAT,
  RAW_TEXT,
  ROWS,
  TABLE,
  TWO_REPEATS,
} from './contexts.js';

export interface Nesting {
  /** In a context with one of these, the tag would close or move something. */
  conflicts: number;
  /** The context of its content is `(context & keeps) | adds`. */
  keeps: number;
  adds: number;
  content: typeof MARKUP | typeof RAW_TEXT | typeof NO_CONTENT;
}

const NEVER: Nesting = { conflicts: -1, keeps: 0, adds: 0, content: MARKUP };
const nestings = new Map<html.TAG_ID, Nesting>();

function define(names: string, nesting: Nesting): void {
  for (const name of names.split(' ')) nestings.set(html.getTagID(name), nesting);
}

function inFlow(names: string, conflicts = 0, adds = 0, content: Nesting['content'] = MARKUP): void {
  for (const name of names.split(/\s+/)) {
    const isSpecial = html.SPECIAL_ELEMENTS[html.NS.HTML].has(html.getTagID(name));
    const hidesItems = isSpecial && !['address', 'div', 'p'].includes(name);
    const keeps = ~(IN_HEADING | (hidesItems ? IN_ITEM | IN_DEFINITION : 0));
    define(name, { conflicts: conflicts | (KINDS & ~FLOW), keeps, adds, content });
  }
}

function inTable(names: string, kind: number, holds: number): void {
  define(names, { conflicts: KINDS & ~kind, keeps: IN_FORM, adds: holds, content: holds === 0 ? NO_CONTENT : MARKUP });
}

define('head', { conflicts: KINDS & ~BEFORE_HEAD, keeps: 0, adds: HEAD, content: MARKUP });
define('body', { conflicts: KINDS & ~AFTER_HEAD, keeps: 0, adds: FLOW, content: MARKUP });
define('svg', { conflicts: KINDS & ~(FLOW | DRAWING), keeps: ~KINDS, adds: DRAWING, content: MARKUP });
define('link meta', { conflicts: KINDS & ~(HEAD | FLOW), keeps: 0, adds: 0, content: NO_CONTENT });
define('script style title', { conflicts: KINDS & ~(HEAD | FLOW), keeps: 0, adds: 0, content: RAW_TEXT });

// Every tag that parse5 does not know has the id of `abbr`.
inFlow('abbr label noscript span sub sup var');
inFlow('area br img input source wbr', 0, 0, NO_CONTENT);
inFlow('hr', IN_PARAGRAPH, 0, NO_CONTENT);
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
  content: MARKUP,
});
inTable('caption', TABLE, FLOW);
inTable('colgroup', TABLE, COLUMNS);
inTable('col', COLUMNS, 0);
inTable('tbody tfoot thead', TABLE, ROWS);
inTable('tr', ROWS, CELLS);
inTable('td th', CELLS, FLOW);

export const nestingOf = (tagID: html.TAG_ID): Nesting => nestings.get(tagID) ?? NEVER;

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
