import { clearLine, cursorTo } from 'node:readline';

/** Control characters start escape sequences, and the marks of direction reorder what follows them. */
const UNSAFE = /[^\P{Cc}\t\n\r]|[\u202a-\u202e\u2066-\u2069]/gu;

/** Text that a terminal can only show. */
export function defuse(text: string): string {
  return text.replace(UNSAFE, '\uFFFD').replace(/\r(?!\n)/g, '\uFFFD');
}

/** The same, on one line. */
export function printable(text: string): string {
  return defuse(text.replace(/[\t\n\r]+/g, ' ').trim());
}

/** JSON that is safe to show and loses nothing: JSON.stringify alone lets DEL and the C1 controls through. */
export function safeJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    /[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

type Verbosity = 'quiet' | 'normal' | 'verbose';

let verbosity: Verbosity = 'normal';
let liveLine = '';

export function setVerbosity(chosen: Verbosity): void {
  verbosity = chosen;
  if (chosen === 'quiet') process.env.LOG_LEVEL = 'error';
}

function drawLiveLine(text: string): void {
  cursorTo(process.stderr, 0);
  process.stderr.write(text);
  clearLine(process.stderr, 1);
}

/** Keeps a line at the foot of a terminal; the empty text takes it away. In a pipe it does nothing. */
export function setLiveLine(text: string): void {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb' || verbosity === 'quiet') return;
  const line = clip(printable(text), (process.stderr.columns || 80) - 1);
  if (line !== liveLine) drawLiveLine((liveLine = line));
}

/** Runs a write to the terminal with the live line out of its way. */
export function aboveLiveLine(write: () => void): void {
  if (liveLine) drawLiveLine('');
  write();
  if (liveLine) drawLiveLine(liveLine);
}

/** One line for the person, on standard error, so that standard output holds data alone. */
export function note(text: string): void {
  aboveLiveLine(() => process.stderr.write(`${printable(text)}\n`));
}

/** A note of how things go when nothing is wrong. */
export function inform(text: string, least: Exclude<Verbosity, 'quiet'> = 'normal'): void {
  if (verbosity === 'verbose' || verbosity === least) note(text);
}

export function clip(text: string, width: number): string {
  const characters = [...text];
  return characters.length > width ? `${characters.slice(0, width - 1).join('')}…` : text;
}

export function formatCount(count: number): string {
  // The first use of a locale takes as long as a short command's other output together.
  return Number.isInteger(count) && count < 1000 && count >= 0 ? String(count) : count.toLocaleString('en-US');
}

const MAX_CELL_WIDTH = 48;

/** Lays rows out under their keys. Columns of figures go to the right; the last column is never cut. */
export function formatTable(rows: Record<string, string>[]): string {
  const names = Object.keys(rows[0] ?? {});
  const columns = names.map((name, at) => {
    const limit = at === names.length - 1 ? Infinity : MAX_CELL_WIDTH;
    const cells = rows.map((row) => clip(printable(row[name] ?? ''), limit));
    const width = Math.max(name.length, ...cells.map((cell) => cell.length));
    const isFigures =
      cells.some(Boolean) && cells.every((cell) => /^[\d,.]* ?(?:%|[a-zA-Z]{2,3}|)$/.test(cell) && !/^\D/.test(cell));
    return [name.toUpperCase(), ...cells].map((cell) => (isFigures ? cell.padStart(width) : cell.padEnd(width)));
  });
  const lineAt = (nth: number) => columns.map((cells) => cells[nth]).join('  ');
  return Array.from({ length: rows.length + 1 }, (_, nth) => `${lineAt(nth).trimEnd()}\n`).join('');
}
