import { z } from 'zod';
import { pagingShape } from '../../../packages/contracts/answers.js';
import {
  hostSchema,
  statsSchema,
  timelineSchema,
  workerSchema,
  type HostInfo,
} from '../../../packages/contracts/fleet.js';
import { healthReport } from '../../../packages/db/jobs/health-report.js';
import { describeHosts, notableHostNames } from '../../../packages/db/leases/hosts.js';
import { listWorkers } from '../../../packages/db/leases/workers.js';
import { activityTimeline } from '../../../packages/db/results/activity.js';
import {
  explainWait,
  limitsOf,
  type HostState,
  type OperatorLimits,
} from '../../../packages/politeness/host-limits.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { requireJob } from '../job-access.js';
import { route, type Route } from '../route.js';

function stateOf(host: HostState, isSlowed: boolean): HostInfo['state'] {
  if (host.pausedForMs > 0) return host.pauseReason === 'rest' ? 'resting' : 'waiting';
  if (isSlowed) return 'slowed';
  if (host.slotsInUse > 0) return 'active';
  return host.jobConcurrency === null ? 'idle' : 'waiting';
}

function viewHost(host: HostState, floor: OperatorLimits): HostInfo {
  const { agreedDelayMs, delayMs, concurrency, startInMs } = limitsOf(host, floor);
  const { slowdownMs, latencyMs, failuresInARow } = host.health;
  return {
    host: host.name,
    state: stateOf(host, delayMs > agreedDelayMs),
    waitingOn: explainWait(host, floor),
    delayMs,
    concurrency: host.jobConcurrency && concurrency,
    slotsInUse: host.slotsInUse,
    crawlDelayMs: host.crawlDelayMs,
    slowdownMs,
    meanResponseMs: latencyMs && Math.round(latencyMs * 10) / 10,
    failuresInARow,
    nextRequestAt: new Date(Date.now() + startInMs).toISOString(),
  };
}

export function fleetRoutes({ db, settings }: StatefulContext): Route[] {
  return [
    route({
      method: 'get',
      path: '/api/workers',
      name: 'listWorkers',
      summary: 'List the services and devices, live ones first.',
      answers: { 200: { description: 'The workers.', schema: z.object({ workers: z.array(workerSchema) }) } },
      handle: async () => ({ workers: await listWorkers(db) }),
    }),
    route({
      method: 'get',
      path: '/api/hosts',
      name: 'listHosts',
      summary: 'List hosts with their limits: those in trouble first, then those asked most recently.',
      query: z.object({ limit: pagingShape.limit }),
      answers: { 200: { description: 'The hosts.', schema: z.object({ hosts: z.array(hostSchema) }) } },
      async handle({ query }) {
        const names = await notableHostNames(db, query.limit);
        const states = await describeHosts(db, names);
        return { hosts: names.flatMap((name) => states.get(name) ?? []).map((host) => viewHost(host, settings)) };
      },
    }),
    route({
      method: 'get',
      path: '/api/stats',
      name: 'getStats',
      summary: 'Read the health report.',
      query: z.object({ windowSeconds: z.coerce.number().int().min(10).max(86_400).default(300) }),
      answers: { 200: { description: 'Figures of the results stored in the window.', schema: statsSchema } },
      handle: ({ query }) => healthReport(db, query.windowSeconds),
    }),
    route({
      method: 'get',
      path: '/api/stats/timeline',
      name: 'getTimeline',
      summary: 'Count the results stored in each step of the last five minutes.',
      query: z.object({ jobId: z.string().optional().describe("Only this job's, up to its end if it has finished.") }),
      answers: { 200: { description: 'The steps.', schema: timelineSchema } },
      handle: async ({ query: { jobId } }) => activityTimeline(db, jobId ? await requireJob(db, jobId) : undefined),
    }),
  ];
}
