import { h, type Child } from '../core/dom.js';
import { bytes, count, counted, duration } from '../core/format.js';
import { remarksOn } from '../pages/result.js';
import { fieldColumns, outcomeBadge, rowsOf, rowsTable, type Row } from '../parts/rows.js';
import { muted, notice } from '../parts/widgets.js';
import type { Trial } from './trial.js';

const ROWS_SHOWN = 20;

const isBlank = (value: unknown): boolean => value === null || value === '' || (Array.isArray(value) && !value.length);

function unmatchedFields(rows: Row[]): string[] {
  return [...(rows[0]?.values.keys() ?? [])].filter((name) => rows.every(({ values }) => isBlank(values.get(name))));
}

export function previewOf({ result, findsLinks }: Trial): Child {
  const rows = rowsOf(result).filter(({ values }) => values.size > 0);
  const shown = rows.slice(0, ROWS_SHOWN);
  const unmatched = unmatchedFields(rows);
  const isRead = result.outcome === 'succeeded';
  const cut = rows.length > shown.length ? ` · the first ${count(shown.length)} are shown` : '';
  const facts = isRead && ` · ${bytes(result.bytes)} in ${duration(result.durationMs)}${cut}`;
  return [
    h('p', { role: 'status' }, outcomeBadge(result), ' ', h('strong', {}, counted(rows.length, 'row')), muted(facts)),
    remarksOn(result),
    unmatched.length > 0 && notice('warn', 'Nothing found for:', unmatched.join(', ')),
    isRead && result.data === null && notice('calm', 'No data.', 'No field is named for this page.'),
    isRead && findsLinks === true && notice('good', 'Links found:', 'the crawl goes on from this page.'),
    isRead && findsLinks === false && notice('warn', 'No links to follow', 'on this page, within the limits set.'),
    shown.length > 0 && rowsTable('Preview', shown, fieldColumns(shown)),
  ];
}
