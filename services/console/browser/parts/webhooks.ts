import type { Delivery, DeliveryAttempt } from '../../../../packages/contracts/webhook.js';
import { h, type Child } from '../core/dom.js';
import { duration } from '../core/format.js';
import { table } from './table.js';
import { badge, card, empty, muted, when } from './widgets.js';

const TONES = { pending: 'warn', delivered: 'good', failed: 'bad' } as const;

const attemptView = ({ at, status, error, durationMs }: DeliveryAttempt): Child =>
  h('li', {}, error ?? `HTTP ${status}`, muted(` · ${duration(durationMs)} · `, when(at)));

export function webhooksCard(deliveries: Delivery[]): Child {
  const list = table({
    label: 'Webhooks',
    rows: deliveries,
    keyOf: ({ id }) => id,
    columns: [
      { title: 'Event', kind: 'lead', cell: ({ id, type }) => [h('code', {}, type), h('small', {}, id)] },
      { title: 'State', cell: ({ state }) => badge(state, TONES[state]) },
      { title: 'Attempts', kind: 'long', cell: ({ attempts }) => h('ol', {}, attempts.map(attemptView)) },
      { title: 'Next attempt', kind: 'number', cell: ({ nextAttemptAt }) => when(nextAttemptAt) },
    ],
  });
  return card('Webhooks', null, deliveries.length > 0 ? list : empty('Nothing has been sent yet.'));
}
