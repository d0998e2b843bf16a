// Lays changes over a schedule. Whoever makes them has seen it only with its secrets masked and its lists cut short.
import { isDeepStrictEqual } from 'node:util';
import { InputError, parseInput } from '../../packages/contracts/errors.js';
import type { JobSpec } from '../../packages/contracts/job-spec.js';
import {
  scheduleSpecSchema,
  type Schedule,
  type ScheduleChanges,
  type ScheduleSpec,
} from '../../packages/contracts/schedule.js';
import { seedsOf } from '../../packages/web/urls/spec-seeds.js';

type Json = Record<string, unknown>;

const SENT_TO_SITES = ['request', 'template', 'urls', 'rows'];

const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const hasMask = (value: unknown): boolean => Boolean(JSON.stringify(value)?.includes('***'));

/** What comes back as it was shown stands for what is stored. */
function restored(given: unknown, shown: unknown, stored: unknown): unknown {
  if (isDeepStrictEqual(given, shown)) return stored;
  if (Array.isArray(given) && Array.isArray(shown) && Array.isArray(stored)) {
    // An entry that has changed may be another one that has moved, and must not get this one's secret.
    return given.map((item: unknown, place): unknown => (isDeepStrictEqual(item, shown[place]) ? stored[place] : item));
  }
  if (!isObject(given) || !isObject(shown) || !isObject(stored)) return given;
  return Object.fromEntries(
    Object.entries(given).map(([key, value]) => [key, restored(value, shown[key], stored[key])]),
  );
}

/** Where a job's credentials can go. */
function originsOf(job: JobSpec): Set<string> {
  const { auth, proxies } = job.request;
  const { loginUrl, tokenUrl } = (auth ?? {}) as { loginUrl?: string; tokenUrl?: string };
  const urls = [loginUrl, tokenUrl, ...proxies, ...job.sitemaps];
  for (const seed of seedsOf(job)) if ('url' in seed) urls.push(seed.url);
  return new Set(urls.flatMap((url) => url?.replace(/^(\w+:\/\/|)(?:[^/?#]*@|)([^/?#]*).*/s, '$1$2') ?? []));
}

/** `stored` is null when its secrets were encrypted with another key. */
export function reviseSchedule(before: Schedule, stored: JobSpec | null, changes: ScheduleChanges): ScheduleSpec {
  const given = Object.fromEntries(
    Object.entries({ ...before.job, ...changes.job }).filter(([, value]) => value !== null),
  );
  const whole = restored(given, before.job, stored ?? before.job) as Json;
  const masked = [...SENT_TO_SITES, 'webhook'].find(
    (key) => hasMask(whole[key]) && !hasMask((stored as Json | null)?.[key]),
  );
  if (masked)
    throw InputError.at(`job.${masked}`, 'a *** here stands for no secret that the schedule can read; give the value');

  const { cron, timezone, everyMs } = changes;
  if (timezone !== undefined && cron === undefined && (everyMs !== undefined || !before.cron)) {
    throw InputError.at('timezone', 'it goes with "cron", and this schedule runs at an interval');
  }
  const kept = cron === undefined && everyMs === undefined ? before : { cron, everyMs };
  const cadence = {
    cron: kept.cron ?? undefined,
    everyMs: kept.everyMs ?? undefined,
    timezone: timezone ?? before.timezone ?? undefined,
  };
  const revised = parseInput(scheduleSpecSchema, { job: whole, ...cadence });

  // Otherwise an edit would be a way to read a secret that the API never shows.
  if (stored && SENT_TO_SITES.some((key) => hasMask(given[key]))) {
    const known = originsOf(stored);
    const stranger = [...originsOf(revised.job)].find((origin) => !known.has(origin));
    if (stranger)
      throw InputError.at(
        'job.request',
        `its secrets were not given for ${stranger}; give them again in place of each ***`,
      );
  }
  return revised;
}
