import { bytes, count, counted, duration } from '../core/format.js';
import { fieldColumns, itemsOf, outcomeBadge, Remarks, type Item } from '../parts/rows.js';
import { Table } from '../parts/table.js';
import { Muted, Notice, type View } from '../parts/widgets.js';
import type { Trial } from './trial.js';

const ROWS_SHOWN = 20;

const isBlank = (value: unknown): boolean => value === null || value === '' || (Array.isArray(value) && !value.length);

function unmatchedFields(items: Item[]): string[] {
  return [...(items[0]?.values.keys() ?? [])].filter((name) => items.every(({ values }) => isBlank(values.get(name))));
}

export const hasData = (found: Trial['found']): boolean =>
  itemsOf(found).some(({ values }) => ![...values.values()].every(isBlank));

export function Preview({ trial: { found, fetched, source, findsLinks } }: { trial: Trial }): View {
  const items = itemsOf(found).filter(({ values }) => values.size > 0);
  const rows = items.slice(0, ROWS_SHOWN);
  const unmatched = unmatchedFields(items);
  const isRead = !found.error;
  return (
    <>
      <p role="status">
        {fetched && outcomeBadge(fetched)} <strong>{counted(items.length, 'row')}</strong>
        <Muted>
          {isRead && ` · ${fetched ? `${bytes(fetched.bytes)} in ${duration(fetched.durationMs)}` : source}`}
          {items.length > rows.length && ` · the first ${count(rows.length)} are shown`}
        </Muted>
      </p>
      <Remarks error={found.error} warnings={found.warnings} />
      {unmatched.length > 0 && (
        <Notice tone="warn" lead="Nothing found for:">
          {unmatched.join(', ')}
        </Notice>
      )}
      {isRead && found.data === null && rows.length === 0 && (
        <Notice tone="calm" lead="No data.">
          No field is named for this page.
        </Notice>
      )}
      {isRead && findsLinks === true && (
        <Notice tone="good" lead="Links found:">
          the crawl goes on from this page.
        </Notice>
      )}
      {isRead && findsLinks === false && (
        <Notice tone="warn" lead="No links to follow">
          on this page, within the limits set.
        </Notice>
      )}
      {rows.length > 0 && (
        <Table label="Preview" rows={rows} columns={fieldColumns(rows)} keyOf={({ nth }) => `${nth}`} isData />
      )}
    </>
  );
}
