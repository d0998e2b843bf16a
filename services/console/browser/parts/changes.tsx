import type { Change, Job, Result } from '../../../../packages/contracts/job.js';
import { count } from '../core/format.js';
import { DiffSide } from './diff.js';
import type { Row } from './rows.js';
import type { Column } from './table.js';
import { valueView } from './values.js';
import { Badge, type View } from './widgets.js';

const TONES = { new: 'good', changed: 'warn', same: 'calm', gone: 'bad' } as const;

export const changeBadge = (change: Change | null): View =>
  change && <Badge tone={TONES[change.kind]}>{change.kind}</Badge>;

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

function side(title: string, Tag: 'code' | 'del' | 'ins'): Column<Row> {
  return {
    title,
    kind: Tag === 'code' ? 'side' : 'side wraps',
    cell({ values }) {
      const [value, diff] = [values.get(title.toLowerCase()), values.get('diff')];
      if (Tag !== 'code' && typeof diff === 'string') return <DiffSide diff={diff} Tag={Tag} />;
      return value === null || value === undefined ? valueView(value) : <Tag>{valueView(value)}</Tag>;
    },
  };
}

export const DIFFERENCE_COLUMNS = [side('Field', 'code'), side('From', 'del'), side('To', 'ins')];
