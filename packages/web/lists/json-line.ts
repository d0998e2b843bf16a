import { chooseColumn, rankName } from './columns.js';

/**
 * The URL texts on one line of NDJSON, or undefined when it is not JSON. An indented document is read line by line
 * too: its brackets hold nothing, and neither do members that are not named as URLs.
 */
export function readJsonLine(line: string): (string | undefined)[] | undefined {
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
  const items = (value as { urls?: unknown } | null)?.urls ?? value;
  return (Array.isArray(items) ? items : [items]).map(urlOf);
}

function urlOf(item: unknown): string | undefined {
  if (typeof item === 'string') return item;
  if (typeof item !== 'object' || item === null) return undefined;
  if ('url' in item) return typeof item.url === 'string' ? item.url : undefined;
  const columns = Object.entries(item).flatMap(([heading, value]) =>
    typeof value === 'string' ? [{ heading, cells: [value] }] : [],
  );
  return columns[chooseColumn(columns)]?.cells[0];
}
