import { z } from 'zod';

const SECRET_PREFIX = 'whsec_';
const MASK = '***';
const eventTypeSchema = z.enum(['job.finished', 'changes.found', 'health.alert']);

/** A `whsec_` secret is a key in base64, as Standard Webhooks has it. Any other is its own key. */
export function signingKeyOf(secret: string): Buffer {
  return secret.startsWith(SECRET_PREFIX)
    ? Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64')
    : Buffer.from(secret);
}

export const webhookSchema = z.strictObject({
  url: z.url({ protocol: /^https?$/ }).max(8192),
  secret: z
    .string()
    .min(1)
    .max(1024)
    .refine(
      (secret) => !secret.startsWith(SECRET_PREFIX) || /^whsec_[A-Za-z0-9+/]{2,}={0,2}$/.test(secret),
      'what follows "whsec_" must be base64',
    )
    .optional()
    .describe('Signs each request as Standard Webhooks does.'),
  events: z.array(eventTypeSchema).min(1).optional().describe('Which types to send. All when absent.'),
});

export type Webhook = z.output<typeof webhookSchema>;

/** Many receivers have their token in the path, so all from the first segment that is not a plain word is one. */
const PLAIN_SEGMENT = /^(?:[a-z_.-]{0,15}|v\d)$/;

function maskUrl(text: string): string {
  const { protocol, username, password, host, pathname, search, hash } = new URL(text);
  const segments = pathname.split('/');
  const secretFrom = segments.findIndex((segment) => !PLAIN_SEGMENT.test(segment));
  if (secretFrom < 0 && !(username || password || search || hash)) return text;
  const path = secretFrom < 0 ? pathname : [...segments.slice(0, secretFrom), MASK].join('/');
  return `${protocol}//${username || password ? `${MASK}@` : ''}${host}${path}${search && `?${MASK}`}`;
}

/** The webhook as it may be shown and stored in the clear. */
export function maskWebhook({ url, secret, events }: Webhook): Webhook {
  return { url: maskUrl(url), ...(secret && { secret: MASK }), ...(events && { events }) };
}

export function webhookHasSecret(webhook: Webhook | undefined): boolean {
  return webhook !== undefined && (webhook.secret !== undefined || maskUrl(webhook.url) !== webhook.url);
}

export const deliverySchema = z.object({
  id: z.string().describe('The `webhook-id` header, which is the same in every attempt.'),
  type: eventTypeSchema,
  state: z.enum(['pending', 'delivered', 'failed']),
  attempts: z.array(
    z.object({ at: z.string(), status: z.int().nullable(), error: z.string().nullable(), durationMs: z.int() }),
  ),
  nextAttemptAt: z.string().nullable(),
});

export type Delivery = z.output<typeof deliverySchema>;
export type DeliveryAttempt = Delivery['attempts'][number];
