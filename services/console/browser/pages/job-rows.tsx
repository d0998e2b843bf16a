import { useState } from 'preact/hooks';
import type { ResultFormat } from '../../../../packages/contracts/formats.js';
import type { Job, Result } from '../../../../packages/contracts/job.js';
import { apiUrl, get, type Query } from '../core/api.js';
import { toast } from '../core/dialogs.js';
import { download } from '../core/download.js';
import { count } from '../core/format.js';
import { changeBadge, changeRowsOf, DIFFERENCE_COLUMNS } from '../parts/changes.js';
import { fieldColumns, pageColumns, rowsOf, RowsTable, type Row } from '../parts/rows.js';
import { Pager, type Column, type Trail } from '../parts/table.js';
import { isRecord } from '../parts/values.js';
import { Button, Card, Choices, Empty, type View } from '../parts/widgets.js';
import { openResult } from './result.js';

const ROWS_A_PAGE = 25;

export const FILTERS = ['all', 'succeeded', 'failed', 'skipped', 'changes'] as const;

type Filter = (typeof FILTERS)[number];

/** A run that found changes opens on them. In a first run every page is new, and its rows say more. */
export function defaultFilter({ changes }: Job): Filter {
  return changes && (changes.changed + changes.gone > 0 || (changes.new > 0 && changes.same > 0)) ? 'changes' : 'all';
}

const queryFor = (filter: Filter): Query =>
  filter === 'changes' ? { changed: true } : { outcome: filter !== 'all' && filter };

const NO_ROWS: Partial<Record<Filter, string>> = {
  all: 'No rows yet.',
  changes: 'Nothing has changed since the last run.',
};

/** The API pages by result, and a result may hold any number of rows. */
interface Place {
  cursor: string;
  skippedRows: number;
}

export const FIRST_PLACE: Place = { cursor: '', skippedRows: 0 };

export interface RowPage {
  rows: Row[];
  next: Place | null;
  filter: Filter;
  place: Place;
  rowsBefore: number;
  /** The job's, when it was read. */
  counts: Job['counts'];
}

const hasDetail = ({ spec }: Job): boolean => [spec.extract].flat().some((rule) => isRecord(rule) && rule.detail);

/** A list whose records have all moved to their detail pages, and of which there is nothing else to say. */
const isSpentList = ({ outcome, data, outputs, warnings }: Result): boolean =>
  outcome === 'succeeded' && [data ?? [], warnings, Object.keys(outputs)].flat().length === 0;

async function readRows(job: Job, filter: Filter, place: Place): Promise<Pick<RowPage, 'rows' | 'next'>> {
  const rows: Row[] = [];
  for (let { cursor, skippedRows } = place; ; skippedRows = 0) {
    const { results, nextCursor } = await get<{ results: Result[]; nextCursor: string | null }>(
      `jobs/${job.id}/results`,
      { ...queryFor(filter), cursor, limit: ROWS_A_PAGE },
    );
    const found =
      filter === 'changes'
        ? results.flatMap(changeRowsOf)
        : results.filter((result) => !(hasDetail(job) && isSpentList(result))).flatMap(rowsOf);
    const end = skippedRows + ROWS_A_PAGE - rows.length;
    rows.push(...found.slice(skippedRows, end));
    if (end < found.length) return { rows, next: { cursor, skippedRows: end } };
    if (nextCursor === null) return { rows, next: null };
    if (rows.length === ROWS_A_PAGE) return { rows, next: { cursor: nextCursor, skippedRows: 0 } };
    cursor = nextCursor;
  }
}

/** Results are added at the end, so a full page is read again only when failures have come or gone. */
export async function readRowPage(
  job: Job,
  filter: Filter,
  { place, passed }: Trail<Place>,
  last?: RowPage,
): Promise<RowPage> {
  const { counts } = job;
  const isSame = last?.filter === filter && last.place === place && last.counts.failed === counts.failed;
  if (isSame && (last.next || JSON.stringify(last.counts) === JSON.stringify(counts))) return last;
  return { ...(await readRows(job, filter, place)), filter, place, rowsBefore: passed.length * ROWS_A_PAGE, counts };
}

function columnsOf(job: Job, { rows, filter }: RowPage): Column<Row>[] {
  const change: Column<Row> = { title: 'Change', cell: ({ result }) => changeBadge(result.change) };
  const details: Column<Row> = {
    title: 'More',
    kind: 'more',
    cell: ({ result }) => (
      <Button work={() => openResult(job, result)} class="button quiet">
        Details
      </Button>
    ),
  };
  const values = filter === 'changes' ? DIFFERENCE_COLUMNS : fieldColumns(rows);
  return [...(job.changes ? [change] : []), ...values, ...pageColumns(rows), details];
}

function formatsOf({ spec }: Job): [format: ResultFormat, label: string][] {
  const hasBodies = spec.keepBody === true || (Array.isArray(spec.download) && spec.download.length > 0);
  const hasTexts = [spec.outputs].flat().some((name) => /^(mainMarkdown|article|markdown|text)$/.test(`${name}`));
  const formats: [ResultFormat, string, boolean][] = [
    ['csv', 'CSV', true],
    ['xlsx', 'Excel', true],
    ['parquet', 'Parquet', true],
    ['ndjson', 'NDJSON', true],
    ['zip', 'ZIP', hasBodies || hasTexts],
    ['warc', 'WARC', hasBodies],
  ];
  return formats.flatMap(([format, label, isOffered]) => (isOffered ? [[format, label]] : []));
}

function Downloads({ job, filter }: { job: Job; filter: Filter }): View {
  const [wantsItems, setWantsItems] = useState(hasDetail(job) && !job.spec.outputs);
  // Of a failure or a change, the page is what matters.
  const offersItems = Boolean(job.spec.extract) && (filter === 'all' || filter === 'succeeded');
  function save(format: ResultFormat): Promise<void> {
    toast('Preparing the download…');
    const items = offersItems && wantsItems && format !== 'zip' && format !== 'warc';
    return download(apiUrl(`jobs/${job.id}/results`, { ...queryFor(filter), format, items, bom: format === 'csv' }));
  }
  return (
    <div class="actions">
      {offersItems && (
        <label class="control check" title="Download the fields alone, with nothing about their pages">
          <input type="checkbox" checked={wantsItems} onInput={() => setWantsItems(!wantsItems)} />
          Fields only
        </label>
      )}
      {formatsOf(job).map(([format, label]) => (
        <Button key={format} work={() => save(format)} class="button download" aria-label={`Download ${label}`}>
          {label}
        </Button>
      ))}
    </div>
  );
}

interface JobRowsProps {
  job: Job;
  page: RowPage;
  trail: Trail<Place>;
  choose(filter: Filter): void;
}

export function JobRows({ job, page, trail, choose }: JobRowsProps): View {
  const { rows, next, filter, rowsBefore } = page;
  const tools = (
    <div class="actions">
      <Choices
        label="Outcome"
        options={FILTERS.filter((name) => name !== 'changes' || job.changes)}
        chosen={filter}
        choose={choose}
      />
      <Downloads job={job} filter={filter} />
    </div>
  );
  const summary = rows.length > 0 ? `Rows ${count(rowsBefore + 1)} to ${count(rowsBefore + rows.length)}` : '';
  return (
    <Card title="Rows" tools={tools}>
      {rows.length > 0 ? (
        <RowsTable label="Rows" rows={rows} columns={columnsOf(job, page)} />
      ) : (
        <Empty>{NO_ROWS[filter] ?? `No ${filter} pages.`}</Empty>
      )}
      <Pager trail={trail} next={next} summary={summary} />
    </Card>
  );
}
