import type { Change, Job, Result } from '../../../../packages/contracts/job.js';
import { h, type Child } from '../core/dom.js';
import { count } from '../core/format.js';
import type { Row } from './rows.js';
import type { Column } from './table.js';
import { valueView } from './values.js';
import { badge } from './widgets.js';

const TONES = { new: 'good', changed: 'warn', same: 'calm', gone: 'bad' } as const;

export const changeBadge = (change: Change | null): Child => change && badge(change.kind, TONES[change.kind]);

/** Such as "2 changed, 1 gone". Null for a job that is no run of a schedule. */
export function changeSummary({ changes }: Job): string | null {
  if (!changes) return null;
  const kinds = (['changed', 'new', 'gone'] as const).filter((kind) => changes[kind] > 0);
  return kinds.map((kind) => `${count(changes[kind])} ${kind}`).join(', ') || 'No changes';
}

/** A row for each field that differs. A new page has none, and gets one row. */
export function changeRowsOf(result: Result): Row[] {
  const fields = Object.entries(result.change?.fields ?? {}).map(([field, values]) => ({ field, ...values }));
  const differences = fields.length > 0 ? fields : [{}];
  return differences.map((difference, nth) => ({ result, nth, values: new Map(Object.entries(difference)) }));
}

function side(title: string, tag: 'code' | 'del' | 'ins'): Column<Row> {
  return {
    title,
    cell({ values }) {
      const value = values.get(title.toLowerCase());
      return h(
        'div',
        { class: 'value' },
        h(value === null || value === undefined ? 'span' : tag, {}, valueView(value)),
      );
    },
  };
}

export const DIFFERENCE_COLUMNS = [side('Field', 'code'), side('From', 'del'), side('To', 'ins')];
