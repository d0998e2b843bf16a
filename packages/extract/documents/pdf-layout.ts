// A PDF holds only pieces of text and their places. This finds the order in which a person reads them.
import { groupBy } from '../../runtime/collections.js';

/** Lengths are in points, and `baseline` grows down the page. */
export interface Piece {
  text: string;
  left: number;
  right: number;
  baseline: number;
  size: number;
  isRightToLeft: boolean;
  /** A line with a gap that is too wide for a space, as a table's row has. */
  hasCells?: boolean;
}

/** Lines, from the top. */
export type Column = Piece[];

/** These are in font sizes. */
const SAME_LINE = 0.5;
const WORD_GAP = 0.12;
const GUTTER = 0.9;
const CELL_GAP = 2;
const PROSE_WIDTH = 9;

const EDGE_POINTS = 4;
const EDGES_TRIED = 6;
const MAX_NESTING = 4;

const sharesLine = (a: Piece, b: Piece): boolean =>
  Math.abs(a.baseline - b.baseline) < SAME_LINE * Math.max(a.size, b.size);

const gapBetween = (a: Piece, b: Piece): number => Math.max(b.left - a.right, a.left - b.right);

/** The longer of the two gives the size, so that a footnote's mark does not. */
function join(a: Piece, b: Piece): Piece {
  const space = gapBetween(a, b) > WORD_GAP * Math.min(a.size, b.size) ? ' ' : '';
  return {
    ...(b.text.length > a.text.length ? b : a),
    text: a.text + space + b.text,
    hasCells: a.hasCells || b.hasCells || gapBetween(a, b) > CELL_GAP * a.size,
    left: Math.min(a.left, b.left),
    right: Math.max(a.right, b.right),
  };
}

/** Joins the pieces that were drawn one after another with no more than a space between them. */
function phrasesOf(pieces: Piece[]): Piece[] {
  const phrases: Piece[] = [];
  let previous: Piece | undefined;
  for (const piece of pieces) {
    const last = phrases.at(-1);
    const isOverprint = previous?.text === piece.text && Math.abs(previous.left - piece.left) < WORD_GAP * piece.size;
    if (!last || !sharesLine(last, piece)) phrases.push(piece);
    else if (isOverprint) continue;
    else if (piece.left < last.left || gapBetween(last, piece) > GUTTER * piece.size) phrases.push(piece);
    else phrases[phrases.length - 1] = join(last, piece);
    previous = piece;
  }
  return phrases;
}

function rowsOf(phrases: Piece[]): Piece[][] {
  const rows: [Piece, ...Piece[]][] = [];
  for (const phrase of phrases.toSorted((a, b) => a.baseline - b.baseline)) {
    const row = rows.at(-1);
    if (row && sharesLine(row[0], phrase)) row.push(phrase);
    else rows.push([phrase]);
  }
  return rows;
}

const readsRightToLeft = (phrases: Piece[]): boolean =>
  phrases.reduce((sum, { text, isRightToLeft }) => sum + (isRightToLeft ? text.length : -text.length), 0) > 0;

function lineOf(row: Piece[]): Piece {
  const direction = readsRightToLeft(row) ? -1 : 1;
  return row.sort((a, b) => direction * (a.left - b.left)).reduce(join);
}

/** The phrases' places in the order of drawing. */
type DrawingOrder = Map<Piece, number>;

/** Two columns of text, and not of a table: each was drawn on its own, or both have long lines. */
function areColumns(sides: Piece[][], order: DrawingOrder): boolean {
  if (sides.some((side) => side.length < 2)) return false;
  const spans = (measure: (phrase: Piece) => number): boolean => {
    const [one = [], other = []] = sides.map((side) => side.map(measure).sort((a, b) => a - b));
    return one.at(-1)! >= other[0]! && other.at(-1)! >= one[0]!;
  };
  if (!spans(({ baseline }) => baseline)) return false;
  const isProse = (side: Piece[]): boolean =>
    side.filter(({ left, right, size }) => right - left >= PROSE_WIDTH * size).length * 2 > side.length;
  return sides.every(isProse) || !spans((phrase) => order.get(phrase) ?? 0);
}

interface Split {
  /** In reading order. */
  parts: Piece[][];
  phrasesInColumns: number;
}

/** Rows that cross the edge, such as a title's, divide the page into bands, each of which may be two columns. */
function splitAt(edge: number, rows: Piece[][], order: DrawingOrder): Split {
  const split: Split = { parts: [[]], phrasesInColumns: 0 };
  let band: Piece[] = [];
  const keepWhole = (phrases: Piece[]): void => phrases.forEach((phrase) => split.parts.at(-1)?.push(phrase));
  function endBand(): void {
    const sides = [band.filter(({ left }) => left < edge), band.filter(({ left }) => left >= edge)];
    if (areColumns(sides, order)) {
      split.parts.push(...(readsRightToLeft(band) ? sides.reverse() : sides), []);
      split.phrasesInColumns += band.length;
    } else keepWhole(band);
    band = [];
  }
  for (const row of rows) {
    if (row.some(({ left, right }) => left < edge && right > edge)) {
      endBand();
      keepWhole(row);
    } else for (const phrase of row) band.push(phrase);
  }
  endBand();
  return split;
}

function arrange(phrases: Piece[], order: DrawingOrder, nesting: number): Column[] {
  if (phrases.length === 0) return [];
  const rows = rowsOf(phrases);
  const edges = [...groupBy(phrases, ({ left }) => Math.floor(left / EDGE_POINTS) * EDGE_POINTS)]
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, nesting < MAX_NESTING ? EDGES_TRIED : 0);
  const [best] = edges
    .map(([edge]) => splitAt(edge, rows, order))
    .sort((a, b) => b.phrasesInColumns - a.phrasesInColumns);
  if (!best?.phrasesInColumns) return [rows.map(lineOf)];
  return best.parts.flatMap((part) => arrange(part, order, nesting + 1));
}

/** `pieces` are one page's, in the order in which they were drawn. */
export function columnsOf(pieces: Piece[]): Column[] {
  const phrases = phrasesOf(pieces);
  return arrange(phrases, new Map(phrases.map((phrase, index) => [phrase, index])), 0);
}
