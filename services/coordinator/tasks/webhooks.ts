import { createHmac } from 'node:crypto';
import { messageOf, PageError } from '../../../packages/contracts/errors.js';
import { signingKeyOf, type Webhook } from '../../../packages/contracts/webhook.js';
import {
  claimDelivery,
  msUntilNextDelivery,
  recordAttempts,
  type Claim,
  type DeliveryVerdict,
} from '../../../packages/db/webhooks/deliveries.js';
import { summarize, type WebhookEvent } from '../../../packages/db/webhooks/summary.js';
import type { Settings } from '../../../packages/runtime/settings.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import type { HttpClient } from '../../../packages/http/index.js';
import { isSuccess } from '../../../packages/http/status.js';
import { groupBy } from '../../../packages/runtime/collections.js';
import { within } from '../../../packages/runtime/time.js';
import { startBackgroundTask } from './background-task.js';

const TIMEOUT_MS = 15_000;
/** Long enough to record an attempt that timed out. */
const CLAIM_MS = TIMEOUT_MS + 5000;
/** The waits after each failure, about a day in all. */
const RETRY_SECONDS = [1, 2, 5, 15, 60, 300, 1800, 3600, 10_800, 28_800, 43_200];
const MAX_OPEN = 1000;
const MAX_OPEN_TO_ONE = 4;
const CONTESTED_WAIT_MS = 50;

function headersOf({ id, payload }: Claim, { secret }: Webhook): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const headers = { 'content-type': 'application/json', 'webhook-id': id, 'webhook-timestamp': timestamp };
  if (!secret) return headers;
  const signature = createHmac('sha256', signingKeyOf(secret)).update(`${id}.${timestamp}.${payload}`).digest('base64');
  return { ...headers, 'webhook-signature': `v1,${signature}` };
}

/** Null for a server on a free port, which nobody could find again. */
function consoleUrlOf({ LONGLINE_PUBLIC_URL, LONGLINE_TLS_CERT_FILE, PORT }: Settings): string | null {
  if (LONGLINE_PUBLIC_URL) return LONGLINE_PUBLIC_URL.replace(/\/$/, '');
  return PORT === 0 ? null : `${LONGLINE_TLS_CERT_FILE ? 'https' : 'http'}://localhost:${PORT}`;
}

function withText(claim: Claim, settings: Settings): Claim {
  const event = JSON.parse(claim.payload) as WebhookEvent;
  return { ...claim, payload: JSON.stringify({ ...event, text: summarize(event, consoleUrlOf(settings)) }) };
}

interface ReceiverReply {
  status: number | null;
  error: string | null;
  /** Trying again would change nothing. */
  isFinal: boolean;
  retryAfterMs?: number;
}

async function post(http: HttpClient, claim: Claim): Promise<ReceiverReply> {
  const { webhook, payload: body } = claim;
  try {
    if (!webhook) throw new Error('the webhook was encrypted with another LONGLINE_SECRET_KEY');
    const { status, retryAfterMs } = await http.post({
      url: webhook.url,
      headers: headersOf(claim, webhook),
      body,
      timeoutMs: TIMEOUT_MS,
    });
    if (isSuccess(status)) return { status, error: null, isFinal: true };
    return { status, error: `the receiver answered ${status}`, isFinal: status === 410, retryAfterMs };
  } catch (error) {
    const code = error instanceof PageError ? error.code : null;
    return {
      status: null,
      error: `${code ? `${code}: ` : ''}${messageOf(error)}`,
      isFinal: code === 'blocked_address',
    };
  }
}

function verdictOf({ error, isFinal, retryAfterMs = 0 }: ReceiverReply, attempts: number): DeliveryVerdict {
  const waitSeconds = RETRY_SECONDS[attempts - 1];
  if (error === null) return { state: 'delivered', retryInMs: 0 };
  if (isFinal || waitSeconds === undefined) return { state: 'failed', retryInMs: 0 };
  // Jittered, so that a receiver which comes back is not met by all its events at once.
  return { state: 'pending', retryInMs: Math.max(waitSeconds * 1000 * (1 + Math.random() / 5), retryAfterMs) };
}

/** Sends what is due. No attempt is waited for, so a slow receiver holds up only its own events. */
export function startWebhooks(context: StatefulContext): Service {
  const { db, settings, log } = context;
  const open = new Map<Claim, Promise<void>>();
  /** Until when receivers have asked, by `Retry-After`, to be left alone. */
  const restsUntil = new Map<string, number>();
  let http: HttpClient | undefined;
  let isCutOff = false;

  async function attempt(client: HttpClient, claim: Claim): Promise<void> {
    const [at, startedAt] = [new Date().toISOString(), performance.now()];
    const answer = await post(client, withText(claim, settings));
    const { status, error } = answer;
    if (answer.retryAfterMs) restsUntil.set(claim.receiver, performance.now() + answer.retryAfterMs);
    if (isCutOff && status === null) return recordAttempts(db, claim, { state: 'pending', retryInMs: 0 });
    claim.attempts.push({ at, status, error, durationMs: Math.round(performance.now() - startedAt) });
    const verdict = verdictOf(answer, claim.attempts.length);
    log.info({ webhookId: claim.id, state: verdict.state, status, error }, 'a webhook was tried');
    return recordAttempts(db, claim, verdict);
  }

  async function step(): Promise<number> {
    if (open.size >= MAX_OPEN) return Infinity;
    const byReceiver = [...groupBy(open.keys(), ({ receiver }) => receiver)];
    const busy = byReceiver.filter(([, own]) => own.length >= MAX_OPEN_TO_ONE).map(([receiver]) => receiver);
    let restEndsInMs = Infinity;
    for (const [receiver, until] of restsUntil) {
      const leftMs = until - performance.now();
      if (leftMs <= 0) restsUntil.delete(receiver);
      else {
        busy.push(receiver);
        restEndsInMs = Math.min(restEndsInMs, leftMs);
      }
    }
    const dueInMs = await msUntilNextDelivery(db, busy);
    if (dueInMs > 0) return Math.ceil(Math.min(dueInMs, restEndsInMs));
    const { HttpClient, httpOptionsOf } = await import('../../../packages/http/index.js');
    http ??= new HttpClient(httpOptionsOf(settings));
    const claim = await claimDelivery(db, busy, CLAIM_MS);
    if (!claim) return CONTESTED_WAIT_MS;
    const sending = attempt(http, claim)
      .catch((error: unknown) => log.warn({ err: error, webhookId: claim.id }, 'a webhook will be sent again'))
      .finally(() => {
        open.delete(claim);
        task.wake();
      });
    open.set(claim, sending);
    return 0;
  }

  const task = startBackgroundTask(context, { topic: 'webhook', failure: 'cannot send webhooks', step });
  return {
    async stop() {
      await task.stop();
      await within(settings.LONGLINE_DRAIN_MS, Promise.all(open.values())).catch(() => (isCutOff = true));
      await http?.close();
      await Promise.all(open.values());
    },
  };
}
