import type { Result } from '../../../../packages/contracts/job.js';
import { h, type Child } from '../core/dom.js';
import { clip, counted } from '../core/format.js';
import { table, type Column } from './table.js';
import { isNumeric, isRecord, linkOrText, valueView } from './values.js';
import { badge, muted, notice } from './widgets.js';

const MAX_FIELD_COLUMNS = 50;

export interface Item {
  nth: number;
  values: Map<string, unknown>;
}

export interface Row extends Item {
  result: Result;
}

/** A page with no data still has one item, so that its row can say what became of it. */
export function itemsOf({ data, outputs }: Pick<Result, 'data' | 'outputs'>): Item[] {
  const items: unknown[] = Array.isArray(data) && data.length > 0 ? data : [data];
  return items.map((item, nth) => ({ nth, values: new Map(Object.entries(isRecord(item) ? item : outputs)) }));
}

export const rowsOf = (result: Result): Row[] => itemsOf(result).map((item) => ({ ...item, result }));

export function remarksOn({ error, warnings }: Pick<Result, 'error' | 'warnings'>): Child {
  return [
    error && notice('bad', `${error.code}:`, error.message),
    warnings.map((warning) => notice('warn', 'Warning:', warning)),
  ];
}

export function outcomeBadge({ outcome, status, error }: Result): Child {
  const tone = ({ succeeded: 'good', failed: 'bad', skipped: 'calm' } as const)[outcome];
  return badge(error && error.code !== 'http_status' ? error.code : String(status ?? outcome), tone);
}

export function fieldColumns(rows: Item[]): Column<Item>[] {
  const names = new Set(rows.flatMap(({ values }) => [...values.keys()]));
  return [...names].slice(0, MAX_FIELD_COLUMNS).map((name) => ({
    title: name,
    kind: rows.some(({ values }) => isNumeric(values.get(name))) ? 'field number' : 'field',
    cell: ({ values }) => h('div', { class: 'value' }, valueView(values.get(name))),
  }));
}

/** The origin is left out where every row has the same one. */
export function pageColumns(rows: Row[]): Column<Row>[] {
  const origins = new Set(rows.map(({ result }) => /^https?:\/\/[^/]+/.exec(result.url)?.[0]));
  const [origin = ''] = origins.size === 1 ? origins : [];
  const remark = ({ error, warnings }: Result): Child => {
    const text = error?.message ?? (warnings.length > 1 ? counted(warnings.length, 'warning') : warnings[0]);
    return text && [' ', muted(clip(text, 200))];
  };
  return [
    { title: 'Page', cell: ({ result: { url } }) => linkOrText(url, url.slice(origin.length)) },
    {
      title: 'Outcome',
      kind: 'outcome',
      cell: ({ result, nth }) => h('div', {}, outcomeBadge(result), nth === 0 && remark(result)),
    },
  ];
}

export function rowsTable(label: string, rows: Row[], columns: Column<Row>[]): Child {
  return table({ label, rows, columns, keyOf: ({ result, nth }) => `${nth} ${result.url}`, scrolls: true });
}
