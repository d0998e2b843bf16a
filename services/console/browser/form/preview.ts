import { h, type Child } from '../core/dom.js';
import { bytes, count, counted, duration } from '../core/format.js';
import { fieldColumns, itemsOf, outcomeBadge, remarksOn, type Item } from '../parts/rows.js';
import { table } from '../parts/table.js';
import { muted, notice } from '../parts/widgets.js';
import type { Trial } from './trial.js';

const ROWS_SHOWN = 20;

const isBlank = (value: unknown): boolean => value === null || value === '' || (Array.isArray(value) && !value.length);

function unmatchedFields(items: Item[]): string[] {
  return [...(items[0]?.values.keys() ?? [])].filter((name) => items.every(({ values }) => isBlank(values.get(name))));
}

export function previewOf({ found, fetched, findsLinks }: Trial): Child {
  const items = itemsOf(found).filter(({ values }) => values.size > 0);
  const rows = items.slice(0, ROWS_SHOWN);
  const unmatched = unmatchedFields(items);
  const isRead = !found.error;
  const facts = [
    isRead && (fetched ? ` · ${bytes(fetched.bytes)} in ${duration(fetched.durationMs)}` : ' · from the kept body'),
    items.length > rows.length && ` · the first ${count(rows.length)} are shown`,
  ];
  const total = h('strong', {}, counted(items.length, 'row'));
  return [
    h('p', { role: 'status' }, fetched && outcomeBadge(fetched), ' ', total, muted(facts)),
    remarksOn(found),
    unmatched.length > 0 && notice('warn', 'Nothing found for:', unmatched.join(', ')),
    isRead &&
      found.data === null &&
      rows.length === 0 &&
      notice('calm', 'No data.', 'No field is named for this page.'),
    isRead && findsLinks === true && notice('good', 'Links found:', 'the crawl goes on from this page.'),
    isRead && findsLinks === false && notice('warn', 'No links to follow', 'on this page, within the limits set.'),
    rows.length > 0 &&
      table({ label: 'Preview', rows, columns: fieldColumns(rows), keyOf: ({ nth }) => `${nth}`, scrolls: true }),
  ];
}
