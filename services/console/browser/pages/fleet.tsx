import type { HostInfo, WorkerInfo } from '../../../../packages/contracts/fleet.js';
import { get } from '../core/api.js';
import { bytes, capitalised, count, counted, duration, percent } from '../core/format.js';
import { useFresh } from '../core/fresh.js';
import { Table, type Column } from '../parts/table.js';
import { Badge, Bar, Empty, Muted, PageHead, When, type View } from '../parts/widgets.js';

const HOSTS_SHOWN = 100;

const WORKER_TONES = { alive: 'good', draining: 'warn', dead: 'calm' } as const;
const HOST_TONES = { idle: 'calm', active: 'busy', waiting: 'calm', slowed: 'warn', resting: 'bad' } as const;

function loadView(used: number, limit: number | null): View {
  if (!limit) return <Muted>–</Muted>;
  return (
    <div>
      <Bar parts={[[Math.min(used / limit, 1), 'busy']]} />
      <Muted>
        {count(used)} of {count(limit)}
      </Muted>
    </div>
  );
}

const WORKER_COLUMNS: Column<WorkerInfo>[] = [
  {
    title: 'Worker',
    kind: 'lead',
    cell: ({ id, role, remote }) => [
      <span class="title">
        {role === 'api' ? 'API' : capitalised(role)}
        {remote && ' (remote)'}
      </span>,
      <small>{id}</small>,
    ],
  },
  { title: 'State', cell: ({ state }) => <Badge tone={WORKER_TONES[state]}>{state}</Badge> },
  { title: 'Load', kind: 'progress', cell: ({ load, capacity }) => loadView(load, capacity) },
  { title: 'Pages', kind: 'number', cell: ({ pages }) => count(pages) },
  { title: 'Success', kind: 'number', cell: ({ successRate }) => percent(successRate) },
  { title: 'Response', kind: 'number', cell: ({ meanResponseMs }) => duration(meanResponseMs) },
  { title: 'Memory', kind: 'number', cell: ({ memoryBytes }) => bytes(memoryBytes) },
  { title: 'CPU', kind: 'number', cell: ({ cpuPercent }) => percent(cpuPercent && cpuPercent / 100) },
  { title: 'Seen', kind: 'number', cell: ({ lastSeenAt }) => <When time={lastSeenAt} /> },
];

const HOST_COLUMNS: Column<HostInfo>[] = [
  {
    title: 'Host',
    kind: 'lead',
    cell: ({ host, waitingOn }) => [<span class="title">{host}</span>, waitingOn && <small>{waitingOn}</small>],
  },
  { title: 'State', cell: ({ state }) => <Badge tone={HOST_TONES[state]}>{state}</Badge> },
  { title: 'Slots', kind: 'progress', cell: ({ slotsInUse, concurrency }) => loadView(slotsInUse, concurrency) },
  { title: 'Delay', kind: 'number', cell: ({ delayMs }) => duration(delayMs) },
  { title: 'Crawl-delay', kind: 'number', cell: ({ crawlDelayMs }) => duration(crawlDelayMs || null) },
  { title: 'Response', kind: 'number', cell: ({ meanResponseMs }) => duration(meanResponseMs) },
  { title: 'Failures in a row', kind: 'number', cell: ({ failuresInARow }) => count(failuresInARow) },
];

export function WorkersPage(): View {
  const { value } = useFresh(() => get<{ workers: WorkerInfo[] }>('workers'));
  if (!value) return null;
  const live = value.workers.filter(({ state }) => state !== 'dead').length;
  return (
    <>
      <PageHead title="Workers" about={counted(live, 'live worker')} />
      <div class="card">
        <Table label="Workers" rows={value.workers} keyOf={({ id }) => id} columns={WORKER_COLUMNS} />
      </div>
    </>
  );
}

export function HostsPage(): View {
  const { value } = useFresh(() => get<{ hosts: HostInfo[] }>('hosts', { limit: HOSTS_SHOWN }));
  if (!value) return null;
  // The server's order changes with every request that it makes, and rows should stay where they are read.
  const rows = value.hosts.toSorted((a, b) => a.host.localeCompare(b.host, 'en', { numeric: true }));
  const cut = rows.length === HOSTS_SHOWN && ` These are the ${HOSTS_SHOWN} in most trouble, or asked most recently.`;
  return (
    <>
      <PageHead title="Hosts" about={['The limits in force for each site, across all jobs and workers.', cut]} />
      <div class="card">
        {rows.length > 0 ? (
          <Table label="Hosts" rows={rows} keyOf={({ host }) => host} columns={HOST_COLUMNS} />
        ) : (
          <Empty>No host has been asked for anything yet.</Empty>
        )}
      </div>
    </>
  );
}
