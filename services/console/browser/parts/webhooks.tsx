import type { Delivery, DeliveryAttempt } from '../../../../packages/contracts/webhook.js';
import { duration } from '../core/format.js';
import { Table, type Column } from './table.js';
import { Badge, Card, Empty, Muted, When, type View } from './widgets.js';

const TONES = { pending: 'warn', delivered: 'good', failed: 'bad' } as const;

const attemptView = ({ at, status, error, durationMs }: DeliveryAttempt): View => (
  <li>
    {error ?? `HTTP ${status}`}
    <Muted>
      {' '}
      · {duration(durationMs)} · <When time={at} />
    </Muted>
  </li>
);

const COLUMNS: Column<Delivery>[] = [
  { title: 'Event', kind: 'lead', cell: ({ id, type }) => [<code>{type}</code>, <small>{id}</small>] },
  { title: 'State', cell: ({ state }) => <Badge tone={TONES[state]}>{state}</Badge> },
  { title: 'Attempts', kind: 'long', cell: ({ attempts }) => <ol>{attempts.map(attemptView)}</ol> },
  { title: 'Next attempt', kind: 'number', cell: ({ nextAttemptAt }) => <When time={nextAttemptAt} /> },
];

export const WebhooksCard = ({ deliveries }: { deliveries: Delivery[] }): View => (
  <Card title="Webhooks">
    {deliveries.length > 0 ? (
      <Table label="Webhooks" rows={deliveries} keyOf={({ id }) => id} columns={COLUMNS} />
    ) : (
      <Empty>Nothing has been sent yet.</Empty>
    )}
  </Card>
);
