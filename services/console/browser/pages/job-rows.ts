import type { Job, Outcome, Result } from '../../../../packages/contracts/job.js';
import { apiUrl, get, type Query } from '../core/api.js';
import { toast } from '../core/dialogs.js';
import { h, type Child } from '../core/dom.js';
import { download } from '../core/download.js';
import { count } from '../core/format.js';
import { changeBadge, changeRowsOf, DIFFERENCE_COLUMNS } from '../parts/changes.js';
import { fieldColumns, pageColumns, rowsOf, rowsTable, type Row } from '../parts/rows.js';
import { Pager, type Column } from '../parts/table.js';
import { button, card, choices, empty } from '../parts/widgets.js';
import { openResult } from './result.js';

const ROWS_A_PAGE = 25;

type Filter = Outcome | 'all' | 'changes';

const FILTERS: Filter[] = ['all', 'succeeded', 'failed', 'skipped'];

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

interface RowPage {
  rows: Row[];
  next: Place | null;
}

async function readRows(jobId: string, filter: Filter, place: Place): Promise<RowPage> {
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

/** A job's rows, with the filter and the page that the reader has chosen. */
export class JobRows {
  readonly #pager: Pager<Place>;
  #filter: Filter = 'all';
  #last: { asked: string; counts: Job['counts']; page: RowPage } | undefined;

  constructor(refresh: () => Promise<void>) {
    this.#pager = new Pager({ cursor: '', skippedRows: 0 }, refresh);
  }

  async load(job: Job): Promise<Child> {
    const { rows, next } = await this.#read(job);
    const filters = [...FILTERS, ...(job.changes ? (['changes'] as const) : [])].map((filter): [string, Filter] => [
      filter,
      filter,
    ]);
    const tools = h(
      'div',
      { class: 'actions' },
      choices('Outcome', filters, this.#filter, (filter) => {
        this.#filter = filter;
        return this.#pager.restart();
      }),
      this.#downloads(job),
    );
    const none = NO_ROWS[this.#filter] ?? `No ${this.#filter} pages.`;
    const before = this.#pager.pagesBefore * ROWS_A_PAGE;
    return card(
      'Rows',
      tools,
      rows.length > 0 ? rowsTable('Rows', rows, this.#columns(job, rows)) : empty(none),
      this.#pager.view(next, rows.length > 0 ? `Rows ${count(before + 1)} to ${count(before + rows.length)}` : ''),
    );
  }

  #columns(job: Job, rows: Row[]): Column<Row>[] {
    const change: Column<Row>[] = job.changes
      ? [{ title: 'Change', cell: ({ result }) => changeBadge(result.change) }]
      : [];
    const details: Column<Row> = {
      title: 'More',
      kind: 'more',
      cell: ({ result }) => button('Details', () => openResult(job, result), { class: 'button quiet' }),
    };
    const values = this.#filter === 'changes' ? DIFFERENCE_COLUMNS : fieldColumns(rows);
    return [...change, ...values, ...pageColumns(rows), details];
  }

  /** Results are added at the end, so a full page is read again only when failures have come or gone. */
  async #read({ id, counts }: Job): Promise<RowPage> {
    const asked = JSON.stringify([this.#filter, this.#pager.place, counts.failed]);
    const last = this.#last;
    const isUnchanged = JSON.stringify(last?.counts) === JSON.stringify(counts);
    if (last?.asked === asked && (last.page.next || isUnchanged)) return last.page;
    const page = await readRows(id, this.#filter, this.#pager.place);
    this.#last = { asked, counts, page };
    return page;
  }

  #downloads(job: Job): Child {
    return ['csv', 'ndjson', ...(job.spec.keepBody ? ['warc'] : [])].map((format) => {
      const save = (): Promise<void> => {
        toast('Preparing the download…');
        const query = { ...queryFor(this.#filter), format, bom: format === 'csv' };
        return download(apiUrl(`jobs/${job.id}/results`, query), `${job.id}.${format}`);
      };
      const label = format.toUpperCase();
      return button(label, save, { class: 'button download', 'aria-label': `Download ${label}` });
    });
  }
}
