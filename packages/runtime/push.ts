import { Pushgateway, type Registry } from 'prom-client';
import { occasionalWarning, type Logger } from './log.js';
import { startLoop, within } from './time.js';

const ANSWER_TIMEOUT_MS = 2000;

export interface PushedGroup {
  service: string;
  instance: string;
  /** Null while this process has nothing for the group, which removes what it wrote there. */
  read(): Promise<string | null>;
}

/** Keeps a group of a Pushgateway up to date. Gives the function that stops, and removes the group. */
export function startPushing(url: string, everyMs: number, group: PushedGroup, log: Logger): () => Promise<void> {
  const warn = occasionalWarning(log, 'cannot push metrics');
  let text: string | null = null;
  // The client asks its registry for nothing but the text.
  const registry = { metrics: async () => text } as Registry;
  const gateway = new Pushgateway(url.replace(/\/+$/, ''), { timeout: ANSWER_TIMEOUT_MS }, registry);
  // An instance may be named with a slash, which the gateway takes only in base64.
  const groupings = { service: group.service, 'instance@base64': Buffer.from(group.instance).toString('base64url') };
  const key = { jobName: 'longline', groupings };

  async function write(next: string | null): Promise<void> {
    if (next === null && text === null) return;
    text = next;
    await within(ANSWER_TIMEOUT_MS, next === null ? gateway.delete(key) : gateway.push(key));
  }

  const loop = startLoop(async () => {
    await group.read().then(write).catch(warn);
    return everyMs;
  }, warn);
  return async () => {
    await loop.stop();
    await write(null).catch(warn);
  };
}
