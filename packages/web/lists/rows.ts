import { MAX_LINE_LENGTH, type Line } from './lines.js';

/** A quote still open after this many lines was a slip, and must not swallow the rows below it. */
const MAX_LINES_IN_ROW = 500;

export interface Row {
  line: Line;
  cells: string[];
}

/** `#` before a separator is the heading of a column of row numbers. */
export function isComment(text: string): boolean {
  return /^\s*"?(?:#(?![,;\t|"])|\/\/\s)/.test(text);
}

/**
 * Splits lines into cells, with RFC 4180 quoting. Unlike a strict parser it recovers from a bad quote at the next line.
 * `rest` is a row that may go on in lines not read yet; it is empty when `atEnd`.
 */
export function splitRows(lines: Line[], separator: string, atEnd: boolean): { rows: Row[]; rest: Line[] } {
  const rows: Row[] = [];
  for (let at = 0, line = lines[0]; line; line = lines[at]) {
    const isQuoted = line.text.includes('"') && !/^\s*#\s/.test(line.text);
    const quoted = isQuoted ? readQuotedRow(lines, at, separator) : 'malformed';
    if (quoted === 'unfinished' && !atEnd) return { rows, rest: lines.slice(at) };
    if (typeof quoted === 'object') {
      rows.push({ line, cells: quoted.cells });
      at += quoted.lineCount;
    } else {
      const cells = line.text.split(separator);
      rows.push({ line, cells: cells.map((cell) => (isQuoted ? cell.replace(/^\s*"|"$/g, '') : cell).trim()) });
      at += 1;
    }
  }
  return { rows, rest: [] };
}

function readQuotedRow(
  lines: Line[],
  start: number,
  separator: string,
): { cells: string[]; lineCount: number } | 'unfinished' | 'malformed' {
  const cells: string[] = [];
  let text = lines[start]?.text ?? '';
  let length = text.length;
  let lineCount = 1;
  for (let at = 0; at <= text.length; at++) {
    while (text[at] === ' ') at++;
    if (text[at] !== '"') {
      const separatorAt = text.indexOf(separator, at);
      const end = separatorAt < 0 ? text.length : separatorAt;
      cells.push(text.slice(at, end).trim());
      at = end;
      continue;
    }
    let cell = '';
    for (at++; ;) {
      const quoteAt = text.indexOf('"', at);
      if (quoteAt >= 0) {
        cell += text.slice(at, quoteAt);
        at = quoteAt + 1;
        if (text[at] !== '"') break;
        cell += '"';
        at++;
        continue;
      }
      if (lineCount >= MAX_LINES_IN_ROW || length > MAX_LINE_LENGTH) return 'malformed';
      const next = lines[start + lineCount++];
      if (!next) return 'unfinished';
      cell += `${text.slice(at)}\n`;
      [text, at] = [next.text, 0];
      length += text.length;
    }
    while (text[at] === ' ') at++;
    if (at < text.length && text[at] !== separator) return 'malformed';
    cells.push(cell.trim());
  }
  return { cells, lineCount };
}
