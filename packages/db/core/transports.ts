// Which workers can, and may, make a job's requests.
import { InputError } from '../../contracts/errors.js';
import type { RequestSpec } from '../../contracts/request-spec.js';
import type { Request } from '../../contracts/request.js';
import { carriesCredentials, hasCredentials, needsLogin } from '../../contracts/secrets.js';
import type { LockedJob } from './locked-job.js';

/**
 * How batches reach a worker. A `plain` device requests a batch's URLs all at once. A `paced` one runs our fetcher,
 * and if it is `paced-2` it also knows requests with their own method, body and headers.
 */
export type WorkerTransport = 'queue' | 'paced-2' | 'paced' | 'plain';

export function transportsFor(request: RequestSpec): WorkerTransport[] {
  // A device has no browser, and an older one would not know when to ask for it.
  if (request.auth?.type === 'browser') return ['queue'];
  if (hasCredentials(request) && !request.shareWithDevices) return ['queue'];
  const { method, body, proxies, tls } = request;
  // All that a plain device can be told is a URL and some headers.
  const isPlain = method === 'GET' && body === null && proxies.length === 0 && !tls && !needsLogin(request);
  return ['queue', 'paced-2', 'paced', ...(isPlain ? (['plain'] as const) : [])];
}

export const needsSecretKey = (place: string): InputError =>
  InputError.at(place, 'the job has secrets, and the server has no LONGLINE_SECRET_KEY to encrypt them with');

/** Keeps a job from the workers that cannot, or may not, make these requests of it. */
export async function narrowTransports({ tx, job, settings }: LockedJob, requests: Request[]): Promise<void> {
  const special = requests.filter(({ method, headers }) => method ?? headers);
  if (special.length === 0) return;
  const hasSecrets = special.some(carriesCredentials);
  const able: WorkerTransport[] = hasSecrets && !settings.request.shareWithDevices ? ['queue'] : ['queue', 'paced-2'];
  // A job with `secrets` is paused if the key changes, which its requests' own secrets need too.
  await tx.query(
    'UPDATE jobs SET links = ARRAY(SELECT unnest(links) INTERSECT SELECT unnest($2::text[])), secrets = coalesce(secrets, $3) WHERE no = $1',
    [job.no, able, hasSecrets ? tx.db.vault.seal('{}') : null],
  );
}
