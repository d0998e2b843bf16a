import type { HostInfo, WorkerInfo } from '../../../../packages/contracts/fleet.js';
import { get } from '../core/api.js';
import { h, type Child } from '../core/dom.js';
import { bytes, capitalised, count, counted, duration, percent } from '../core/format.js';
import { keepFresh, type Screen } from '../core/screen.js';
import { table, type Column } from '../parts/table.js';
import { badge, bar, empty, muted, pageHead, when } from '../parts/widgets.js';

const HOSTS_SHOWN = 100;

const WORKER_TONES = { alive: 'good', draining: 'warn', dead: 'calm' } as const;
const HOST_TONES = { idle: 'calm', active: 'busy', waiting: 'calm', slowed: 'warn', resting: 'bad' } as const;

function loadView(used: number, limit: number | null): Child {
  if (!limit) return muted('–');
  return h('div', {}, bar([[Math.min(used / limit, 1), 'busy']]), muted(`${count(used)} of ${count(limit)}`));
}

const WORKER_COLUMNS: Column<WorkerInfo>[] = [
  {
    title: 'Worker',
    kind: 'lead',
    cell: ({ id, role, remote }) => [
      h('span', { class: 'title' }, role === 'api' ? 'API' : capitalised(role), remote && ' (remote)'),
      h('small', {}, id),
    ],
  },
  { title: 'State', cell: ({ state }) => badge(state, WORKER_TONES[state]) },
  { title: 'Load', kind: 'progress', cell: ({ load, capacity }) => loadView(load, capacity) },
  { title: 'Pages', kind: 'number', cell: ({ pages }) => count(pages) },
  { title: 'Success', kind: 'number', cell: ({ successRate }) => percent(successRate) },
  { title: 'Response', kind: 'number', cell: ({ meanResponseMs }) => duration(meanResponseMs) },
  { title: 'Memory', kind: 'number', cell: ({ memoryBytes }) => bytes(memoryBytes) },
  { title: 'CPU', kind: 'number', cell: ({ cpuPercent }) => percent(cpuPercent && cpuPercent / 100) },
  { title: 'Seen', kind: 'number', cell: ({ lastSeenAt }) => when(lastSeenAt) },
];

const HOST_COLUMNS: Column<HostInfo>[] = [
  {
    title: 'Host',
    kind: 'lead',
    cell: ({ host, waitingOn }) => [h('span', { class: 'title' }, host), waitingOn && h('small', {}, waitingOn)],
  },
  { title: 'State', cell: ({ state }) => badge(state, HOST_TONES[state]) },
  { title: 'Slots', kind: 'progress', cell: ({ slotsInUse, concurrency }) => loadView(slotsInUse, concurrency) },
  { title: 'Delay', kind: 'number', cell: ({ delayMs }) => duration(delayMs) },
  { title: 'Crawl-delay', kind: 'number', cell: ({ crawlDelayMs }) => duration(crawlDelayMs || null) },
  { title: 'Response', kind: 'number', cell: ({ meanResponseMs }) => duration(meanResponseMs) },
  { title: 'Failures in a row', kind: 'number', cell: ({ failuresInARow }) => count(failuresInARow) },
];

export function workersPage(screen: Screen): void {
  keepFresh(screen, async () => {
    const { workers } = await get<{ workers: WorkerInfo[] }>('workers');
    const live = workers.filter(({ state }) => state !== 'dead').length;
    const list = table({ label: 'Workers', rows: workers, keyOf: ({ id }) => id, columns: WORKER_COLUMNS });
    return [pageHead('Workers', counted(live, 'live worker')), h('div', { class: 'card' }, list)];
  });
}

export function hostsPage(screen: Screen): void {
  keepFresh(screen, async () => {
    const { hosts } = await get<{ hosts: HostInfo[] }>('hosts', { limit: HOSTS_SHOWN });
    // The server's order changes with every request that it makes, and rows should stay where they are read.
    const rows = hosts.sort((a, b) => a.host.localeCompare(b.host, 'en', { numeric: true }));
    const list = table({ label: 'Hosts', rows, keyOf: ({ host }) => host, columns: HOST_COLUMNS });
    const cut = rows.length === HOSTS_SHOWN && ` These are the ${HOSTS_SHOWN} in most trouble, or asked most recently.`;
    return [
      pageHead('Hosts', ['The limits in force for each site, across all jobs and workers.', cut]),
      h('div', { class: 'card' }, rows.length > 0 ? list : empty('No host has been asked for anything yet.')),
    ];
  });
}
