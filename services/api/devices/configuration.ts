import type { WorkBatch } from '../../../packages/contracts/device.js';
import type { RequestSpec } from '../../../packages/contracts/request-spec.js';
import { isHarmlessHeader } from '../../../packages/contracts/secrets.js';
import type { Batch } from '../../../packages/contracts/work.js';
import { jobHeadersOf } from '../../../packages/http/headers.js';

/** The job's own headers. Defaults are left to the device's HTTP library, which has to unpack what it asks for. */
export function plainHeaders(request: RequestSpec, withCredentials: boolean): Record<string, string> {
  const given = Object.entries(request.headers).filter(([name]) => !/^(?:authorization|cookie)$/i.test(name));
  if (!withCredentials) return Object.fromEntries(given.filter(([name]) => isHarmlessHeader(name)));
  const { forOwnOrigins, cookies } = jobHeadersOf(request);
  const secrets = [
    ['Authorization', forOwnOrigins.authorization ?? ''],
    ['Cookie', cookies.join('; ')],
  ] as const;
  return Object.fromEntries([...given, ...secrets.filter(([, value]) => value)]);
}

export function describeBatch(batch: Batch, urls: string[], headers: Record<string, string>): WorkBatch {
  const { userAgent, timeoutMs } = batch.request;
  return {
    id: batch.id,
    urls,
    priority: batch.priority,
    configuration: {
      userAgent,
      headers,
      timeout: timeoutMs / 1000,
      retryCount: 0,
      delayBetweenRequests: Math.max(...batch.slices.map(({ delayMs }) => delayMs)) / 1000,
    },
    estimated_duration: batch.estimatedMs / 1000,
  };
}
