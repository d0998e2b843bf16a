import { getDomain } from 'tldts';
import { crawlRulesOf, type JobSettings } from '../../contracts/job-spec.js';
import { hasCredentials } from '../../contracts/secrets.js';
import { hostOf, originOf } from '../../web/urls/key.js';
import type { Queryable, Transaction } from '../core/database.js';

/** The name that two URLs share when one is in the other's scope; null when the job does not limit its links so. */
export function scopeNameOf(settings: JobSettings, url: string): string | null {
  const follow = crawlRulesOf(settings);
  if (!follow || follow.scope === 'any') return null;
  const host = hostOf(url);
  return follow.scope === 'host' ? host : (getDomain(host, { allowPrivateDomains: true }) ?? host);
}

/** Lets links lead to these URLs' hosts. The origins of URLs that the user gave also get the job's credentials. */
export async function widenScope(
  tx: Transaction,
  jobNo: number,
  settings: JobSettings,
  urls: string[],
  { givenByUser }: { givenByUser: boolean },
): Promise<void> {
  const trusted = givenByUser && hasCredentials(settings.request);
  if (!trusted && !crawlRulesOf(settings)) return;
  const origins = [...new Set(urls.map(originOf))];
  const names = [
    ...origins.flatMap((origin) => scopeNameOf(settings, `${origin}/`) ?? []),
    ...(trusted ? origins : []),
  ];
  if (names.length === 0) return;
  await tx.query('INSERT INTO scopes (job_no, name) SELECT $1, unnest($2::text[]) ON CONFLICT DO NOTHING', [
    jobNo,
    names,
  ]);
}

/** Those of the scope names or origins that the job has. */
export async function namesInScope(q: Queryable, jobNo: number, names: string[]): Promise<Set<string>> {
  if (names.length === 0) return new Set();
  const rows = await q.query<{ name: string }>('SELECT name FROM scopes WHERE job_no = $1 AND name = ANY ($2)', [
    jobNo,
    names,
  ]);
  return new Set(rows.map(({ name }) => name));
}
