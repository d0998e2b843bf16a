// What the coordinator and the workers tell each other.
import type { Role, WorkerStats } from './fleet.js';
import type { Batch, HostFeedback } from './work.js';

export interface Heartbeat {
  type: 'heartbeat';
  workerId: string;
  role: Role;
  phase: 'working' | 'draining' | 'left';
  /** The worker's own clock, which the coordinator uses only to tell it a deadline. */
  clockMs: number;
  leaseIds: number[];
  vitals: WorkerStats;
}

export interface FetchedEvent {
  type: 'fetched';
  /** The fetched batch's id. Released workers send it under this key, and a host's feedback under `release`. */
  parcelId: string;
  slices: { release: HostFeedback; bytes: number }[];
}

export type CoordinatorEvent = Heartbeat | FetchedEvent;

export interface Renewal {
  type: 'renewal';
  validUntilMs: number;
  renewed: number[];
  lost: number[];
}

export type InboxMessage = { type: 'batch'; batch: Batch } | { type: 'halt'; jobId: string } | Renewal;
