import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import type { Role } from '../../contracts/fleet.js';
import type { Database } from '../../db/core/database.js';
import type { Logger } from '../../runtime/log.js';
import type { Readiness } from '../../runtime/readiness.js';
import type { Settings } from '../../runtime/settings.js';
import type { Channels } from './channels.js';

export interface ServiceContext {
  workerId: string;
  settings: Settings;
  log: Logger;
  channels: Channels;
  readiness: Readiness;
}

export interface StatefulContext extends ServiceContext {
  db: Database;
}

export interface Service {
  /** Finishes or hands back the work in hand. */
  stop(): Promise<void>;
}

/** New at every start, so that a restarted process is never taken for the one that held leases before. */
export function newWorkerId(role: Role | 'device'): string {
  return `${role}-${hostname()
    .replace(/[^\w-]/g, '-')
    .slice(0, 40)}-${randomBytes(3).toString('hex')}`;
}
