import { chooseColumn, rankName } from './columns.js';
import type { Line } from './lines.js';

/** An indented object that is still open after this many lines holds a list, and is read line by line. */
const MAX_LINES_IN_OBJECT = 200;

/**
 * The items on one line of NDJSON, or undefined when it is not JSON. An indented document is read line by line too:
 * its brackets hold nothing, and neither do members that are not named as URLs.
 */
export function readJsonLine(line: string): unknown[] | undefined {
  const text = line.replace(/,$/, '');
  if (/^[[\]{}]$/.test(text)) return [];
  const member = /^"([^"]*)"\s*:\s*(.*)$/.exec(text);
  if (member) return rankName(member[1] ?? '') >= 2 && member[2]?.startsWith('"') ? readJsonLine(member[2]) : [];

  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  return [(value as { urls?: unknown } | null)?.urls ?? value].flat();
}

/** The key of an object's URL. */
export function urlKeyOf(item: object): string | undefined {
  if ('url' in item) return typeof item.url === 'string' ? 'url' : undefined;
  const columns = Object.entries(item).flatMap(([heading, value]) =>
    typeof value === 'string' ? [{ heading, cells: [value] }] : [],
  );
  return columns[chooseColumn(columns)]?.heading;
}

/** Puts each indented object that `isRow` on one line, so that its members stay together. `rest` may go on in lines not read yet. */
export function joinObjects(
  lines: Line[],
  atEnd: boolean,
  isRow: (item: object) => boolean,
): { joined: Line[]; rest: Line[] } {
  const joined: Line[] = [];
  for (let at = 0, line = lines[0]; line; line = lines[(at += 1)]) {
    const indent = /^(\s*)\{\s*$/.exec(line.text)?.[1];
    const ahead = indent === undefined ? [] : lines.slice(at, at + MAX_LINES_IN_OBJECT);
    const end = ahead.findIndex(({ text }) => text.startsWith(`${indent}}`));
    if (end < 0 && ahead.length > 0 && ahead.length < MAX_LINES_IN_OBJECT && !atEnd) return { joined, rest: ahead };
    const text = ahead
      .slice(0, end + 1)
      .map((each) => each.text.trim())
      .join('');
    const items = end < 0 ? [] : readJsonLine(text);
    const isWhole = items?.some((item) => typeof item === 'string' || isRow(Object(item) as object));
    joined.push(isWhole ? { ...line, text } : line);
    if (isWhole) at += end;
  }
  return { joined, rest: [] };
}
