import type { Job } from '../contracts/job.js';
import type { Schedule, ScheduleChanges, ScheduleSpecInput } from '../contracts/schedule.js';
import type { CallOptions, Connection } from './connection.js';

const schedulePath = (id: string, rest = '') => `schedules/${encodeURIComponent(id)}${rest}`;

export class Schedules {
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  create(spec: ScheduleSpecInput, { signal }: CallOptions = {}): Promise<Schedule> {
    return this.#connection.json('POST', 'schedules', { json: spec, signal });
  }

  get(id: string, { signal }: CallOptions = {}): Promise<Schedule> {
    return this.#connection.json('GET', schedulePath(id), { signal });
  }

  /** One page of schedules, newest first. */
  list({ signal, ...query }: CallOptions & { limit?: number; cursor?: string } = {}): Promise<{
    schedules: Schedule[];
    nextCursor: string | null;
  }> {
    return this.#connection.json('GET', 'schedules', { query, signal });
  }

  /** Each key of `job` replaces the schedule's, and null removes it. Its runs stay. */
  update(id: string, changes: ScheduleChanges, { signal }: CallOptions = {}): Promise<Schedule> {
    return this.#connection.json('PATCH', schedulePath(id), { json: changes, signal });
  }

  /** Makes a run now, unless the last has not ended. */
  run(id: string, { signal }: CallOptions = {}): Promise<Job> {
    return this.#connection.json('POST', schedulePath(id, '/run'), { signal });
  }

  pause(id: string, { signal }: CallOptions = {}): Promise<Schedule> {
    return this.#connection.json('POST', schedulePath(id, '/pause'), { signal });
  }

  resume(id: string, { signal }: CallOptions = {}): Promise<Schedule> {
    return this.#connection.json('POST', schedulePath(id, '/resume'), { signal });
  }

  /** Its runs stay. */
  async delete(id: string, { signal }: CallOptions = {}): Promise<void> {
    await this.#connection.send('DELETE', schedulePath(id), { signal });
  }
}
