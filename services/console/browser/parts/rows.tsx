import type { Result } from '../../../../packages/contracts/job.js';
import { clip, counted } from '../core/format.js';
import { Table, type Column } from './table.js';
import { isNumeric, isRecord, linkOrText, valueView } from './values.js';
import { Badge, Notice, type View } from './widgets.js';

const MAX_FIELD_COLUMNS = 50;
const SHORT_CHARACTERS = 20;

export interface Item {
  nth: number;
  values: Map<string, unknown>;
}

export interface Row extends Item {
  result: Result;
}

/** A page with no data still has one item, so that its row can say what became of it. The first holds its outputs. */
export function itemsOf({ data, outputs }: Pick<Result, 'data' | 'outputs'>): Item[] {
  const items = [data ?? []].flat().map((item) => Object.entries(isRecord(item) ? item : { value: item }));
  const [first = [], ...rest] = items;
  const views = Object.entries(outputs).map(([name, value]): [string, unknown] => [
    first.some(([field]) => field === name) ? `outputs.${name}` : name,
    value,
  ]);
  return [[...first, ...views], ...rest].map((entries, nth) => ({ nth, values: new Map(entries) }));
}

export const rowsOf = (result: Result): Row[] => itemsOf(result).map((item) => ({ ...item, result }));

export const Remarks = ({ error, warnings }: Pick<Result, 'error' | 'warnings'>): View => [
  error && (
    <Notice tone="bad" lead={`${error.code}:`}>
      {error.message}
    </Notice>
  ),
  warnings.map((warning) => (
    <Notice tone="warn" lead="Warning:">
      {warning}
    </Notice>
  )),
];

export function outcomeBadge({ outcome, status, error }: Result): View {
  const tone = ({ succeeded: 'good', failed: 'bad', skipped: 'calm' } as const)[outcome];
  return <Badge tone={tone}>{error && error.code !== 'http_status' ? error.code : (status ?? outcome)}</Badge>;
}

/** Short values stay on one line. Long ones share the width that is left, and wrap. */
function kindOf(values: unknown[]): string {
  if (values.every((value) => isNumeric(value) || value === null || value === undefined)) return 'field number';
  return values.some((value) => (JSON.stringify(value)?.length ?? 0) > SHORT_CHARACTERS) ? 'field wraps' : 'field';
}

export function fieldColumns(rows: Item[]): Column<Item>[] {
  const names = new Set(rows.flatMap(({ values }) => [...values.keys()]));
  return [...names].slice(0, MAX_FIELD_COLUMNS).map((name) => ({
    title: name,
    kind: kindOf(rows.map(({ values }) => values.get(name))),
    cell: ({ values }) => <div class="value">{valueView(values.get(name))}</div>,
  }));
}

/** The origin is left out where every row has the same one. */
export function pageColumns(rows: Row[]): Column<Row>[] {
  const origins = new Set(rows.map(({ result }) => /^https?:\/\/[^/]+/.exec(result.url)?.[0]));
  const [origin = ''] = origins.size === 1 ? origins : [];
  const pathOf = ({ result }: Row): string => result.url.slice(origin.length);
  const remark = ({ error, warnings }: Result): View => {
    const text = error?.message ?? (warnings.length > 1 ? counted(warnings.length, 'warning') : warnings[0]);
    return text && <small> {clip(text, 200)}</small>;
  };
  return [
    {
      title: 'Page',
      kind: rows.some((row) => pathOf(row).length > SHORT_CHARACTERS) ? 'source wraps' : 'source',
      cell: (row) => <div class="value">{linkOrText(row.result.url, pathOf(row))}</div>,
    },
    {
      title: 'Outcome',
      kind: 'outcome',
      cell: ({ result, nth }) => [outcomeBadge(result), nth === 0 && remark(result)],
    },
  ];
}

export const RowsTable = (props: { label: string; rows: Row[]; columns: Column<Row>[] }): View => (
  <Table {...props} keyOf={({ result, nth }) => `${nth} ${result.url} ${result.fetchedAt}`} isData />
);
