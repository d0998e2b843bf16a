import { answered } from './deadline.js';
import type { Driver, ReportError, Warn } from './driver.js';
import type { Channel, Consumer, Delivery, QueueHub, QueueTarget } from './types.js';
import { types } from 'node:util';

const WINDOW_MS = 10_000;
const MAX_KINDS_PER_WINDOW = 10;

/** Passes on each kind of error once in a window: every retry of every connection fails alike in an outage. */
export function throttleErrors(onError: (error: Error) => void, now: () => number = Date.now): ReportError {
  const seen = new Set<string>();
  let windowStart = -Infinity;
  return (thrown) => {
    const error = types.isNativeError(thrown) ? thrown : new Error(String(thrown));
    if (now() - windowStart >= WINDOW_MS) {
      seen.clear();
      windowStart = now();
    }
    if (seen.has(error.message) || seen.size >= MAX_KINDS_PER_WINDOW) return;
    seen.add(error.message);
    onError(error);
  };
}

export type * from './types.js';

const DESTROY_EXTRA_MS = 30_000;

async function openDriver(target: QueueTarget, report: ReportError, warn: Warn): Promise<Driver> {
  // The namespace becomes part of a schema's name, of which PostgreSQL keeps 63 characters.
  if (!/^[a-z_][a-z0-9_]{0,56}$/.test(target.namespace)) {
    throw new Error('A namespace is up to 57 lower-case letters, digits and underscores, and starts with no digit');
  }
  if (/^rediss?[:+]/.test(target.url)) return (await import('./redis/driver.js')).openRedisDriver(target, report, warn);
  if (/^postgres(?:ql)?:\/\//.test(target.url)) {
    return (await import('./postgres/driver.js')).openPostgresDriver(target, report);
  }
  throw new Error("The queue's URL must start with redis://, rediss:// or postgres://");
}

/**
 * Succeeds even while the server is away, and connects when it can.
 * `onError` hears of lost connections and failed handlers, each kind at most once in ten seconds.
 * `warn` hears once of a setting of the server that should be changed.
 */
export async function openQueueHub(
  target: QueueTarget,
  onError: (error: Error) => void,
  warn: Warn = () => {},
): Promise<QueueHub> {
  let closing: Promise<void> | undefined;
  let closed = false;
  const report = throttleErrors((error) => closed || onError(error));
  // BullMQ is loaded here, so that a command which opens no queue does not pay for it.
  const { createChannel } = await import('./channel.js');
  const driver = await openDriver(target, report, warn);
  const channels = new Map<string, Channel<unknown>>();
  const hubConsumers = new Set<Consumer>();

  async function call<Result>(work: () => Promise<Result>, extraMs?: () => number): Promise<Result> {
    if (closed) throw new Error('The queue is closed');
    await answered(driver.whenConnected());
    return answered(work(), extraMs);
  }

  async function releaseAll(): Promise<void> {
    await Promise.all([...hubConsumers].map((consumer) => consumer.close()));
    channels.clear();
  }

  async function close(): Promise<void> {
    await releaseAll();
    closed = true;
    await driver.close();
  }

  function openChannel(name: string, delivery: Delivery): Channel<unknown> {
    const onRelease = (): void => void (channels.get(name) === channel && channels.delete(name));
    const channel = createChannel({ driver, name, delivery, report, call, hubConsumers, onRelease });
    channels.set(name, channel);
    return channel;
  }

  return {
    channel: <Message>(name: string, delivery: Delivery) =>
      (channels.get(name) ?? openChannel(name, delivery)) as Channel<Message>,
    hasRoom: () => call(() => driver.hasRoom()),
    ping: () => call(() => driver.ping()),
    check: () => call(() => driver.check()),
    async destroy() {
      await releaseAll();
      await call(
        () => driver.destroy(),
        () => DESTROY_EXTRA_MS,
      );
    },
    close: () => (closing ??= close()),
  };
}
