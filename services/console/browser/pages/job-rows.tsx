import type { Job, Result } from '../../../../packages/contracts/job.js';
import { apiUrl, get, type Query } from '../core/api.js';
import { toast } from '../core/dialogs.js';
import { download } from '../core/download.js';
import { count } from '../core/format.js';
import { changeBadge, changeRowsOf, DIFFERENCE_COLUMNS } from '../parts/changes.js';
import { fieldColumns, pageColumns, rowsOf, RowsTable, type Row } from '../parts/rows.js';
import { Pager, type Column, type Trail } from '../parts/table.js';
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

async function readRows(jobId: string, filter: Filter, place: Place): Promise<Pick<RowPage, 'rows' | 'next'>> {
  const rows: Row[] = [];
  for (let { cursor, skippedRows } = place; ; skippedRows = 0) {
    const { results, nextCursor } = await get<{ results: Result[]; nextCursor: string | null }>(
      `jobs/${jobId}/results`,
      { ...queryFor(filter), cursor, limit: ROWS_A_PAGE },
    );
    const found = results.flatMap(filter === 'changes' ? changeRowsOf : rowsOf);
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
  { id, counts }: Job,
  filter: Filter,
  { place, passed }: Trail<Place>,
  last?: RowPage,
): Promise<RowPage> {
  const isSame = last?.filter === filter && last.place === place && last.counts.failed === counts.failed;
  if (isSame && (last.next || JSON.stringify(last.counts) === JSON.stringify(counts))) return last;
  return { ...(await readRows(id, filter, place)), filter, place, rowsBefore: passed.length * ROWS_A_PAGE, counts };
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

function formatsOf({ spec }: Job): [format: string, label: string][] {
  const formats: [string, string, unknown][] = [
    ['csv', 'CSV', true],
    ['ndjson', 'NDJSON', true],
    ['warc', 'WARC', spec.keepBody],
  ];
  return formats.flatMap(([format, label, isOffered]) => (isOffered ? [[format, label]] : []));
}

function Downloads({ job, filter }: { job: Job; filter: Filter }): View {
  return formatsOf(job).map(([format, label]) => {
    const save = (): Promise<void> => {
      toast('Preparing the download…');
      return download(
        apiUrl(`jobs/${job.id}/results`, { ...queryFor(filter), format, bom: format === 'csv' }),
        `${job.id}.${format}`,
      );
    };
    return (
      <Button key={format} work={save} class="button download" aria-label={`Download ${label}`}>
        {label}
      </Button>
    );
  });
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
