// Tells which rows of a list are new from one state of a page to the next. Rows that look alike may well be different
// rows, so a row counts as a repeat only by its place among its neighbours, or by an id.
import { Value, type Match } from '../select/query.js';
import { textOf } from '../text.js';
import { elementsUnder, isElement } from '../tree.js';

const ID_ATTRIBUTE = /^(?:id|aria-(?:rowindex|posinset)|data-(?:.+[-_]|)(?:id|key|sku))$/;
/** These change while the row stays. */
const PASSING_ATTRIBUTE = /^(?:class|style|tabindex|aria-(?!rowindex|posinset).*)$/;
/** How a virtual list places a row. */
const PLACE = /(?<![\w-])(?:top|transform)\s*:[^;]*/g;

interface Row {
  match: Match;
  look: string;
  /** With where it is drawn. */
  placedLook: string;
  hasId: boolean;
}

function rowOf(match: Match): Row {
  if (match instanceof Value || !isElement(match)) {
    const look = match instanceof Value ? JSON.stringify(match.value) : textOf(match);
    return { match, look, placedLook: look, hasId: false };
  }
  const text = textOf(match);
  const own = Object.entries(match.attribs).filter(([name]) => !PASSING_ATTRIBUTE.test(name));
  // A lazy image changes its address, which therefore counts only where there is nothing else to go by.
  const targets = elementsUnder(match).flatMap(({ attribs }) => attribs.href ?? (text ? [] : (attribs.src ?? [])));
  const look = JSON.stringify([text, own, targets]);
  const placedLook = look + (match.attribs.style?.match(PLACE)?.join() ?? '');
  return { match, look, placedLook, hasId: own.some(([name]) => ID_ATTRIBUTE.test(name)) };
}

/** The length of the longest end of `before` with which `after` starts, by Knuth, Morris and Pratt's table. */
function overlapOf(before: Row[], after: Row[]): number {
  const looks = [...after, null, ...before].map((row) => row?.placedLook);
  const borders = [0];
  for (let [at, length] = [1, 0]; at < looks.length; at += 1) {
    while (length > 0 && looks[at] !== looks[length]) length = borders[length - 1] as number;
    if (looks[at] === looks[length]) length += 1;
    borders.push(length);
  }
  return borders.at(-1) as number;
}

/** What is left of `after` once each row of `before` has taken away one that looks like it. */
function without(before: Row[], after: Row[]): Row[] {
  const counts = new Map<string, number>();
  for (const { look } of before) counts.set(look, (counts.get(look) ?? 0) + 1);
  return after.filter(({ look }) => {
    const count = counts.get(look) ?? 0;
    counts.set(look, count - 1);
    return count <= 0;
  });
}

function newRows(before: Row[], after: Row[], scrolled: boolean): Row[] {
  const [overlap, unmatched] = [overlapOf(before, after), without(before, after)];
  const shared = after.length - unmatched.length;
  // The list has grown at its end, or a window has moved along it.
  if (overlap > 0 && overlap * 2 >= shared) return after.slice(overlap);
  // Scrolling always leaves some rows in place, and so does growing. Otherwise the list was replaced.
  const hasGrown = after.length > before.length && shared * 2 > before.length;
  return scrolled || hasGrown ? unmatched : after;
}

export class DistinctRows {
  private before: Row[] = [];
  private readonly lists = new Set<string>();
  private readonly looksWithId = new Set<string>();

  /** Takes the matches of the next state, and gives those that no earlier state had. */
  next(matches: Match[], scrolled: boolean): Match[] {
    // A list is often empty while it loads.
    if (matches.length === 0) return [];
    const rows = matches.map(rowOf);
    const list = rows.map(({ placedLook }) => placedLook).join('\n');
    const fresh = (this.lists.has(list) ? [] : newRows(this.before, rows, scrolled)).filter(
      ({ look }) => !this.looksWithId.has(look),
    );
    this.lists.add(list);
    for (const { look, hasId } of rows) if (hasId) this.looksWithId.add(look);
    this.before = rows;
    return fresh.map(({ match }) => match);
  }
}
