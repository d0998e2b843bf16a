// Changes to how BullMQ's scripts are run.
import type { Redis } from 'ioredis';

/**
 * A full Redis refuses a script only at a first write that takes memory. That would stop the very scripts that take
 * messages out, and a queue that had filled it would never drain. So each begins with a write that takes none, and
 * it is `hasRoom` and `check` that hold new work back.
 */
const RUN_WHEN_FULL = `if KEYS[1] then redis.call('DEL', KEYS[1] .. ':none') end\n`;

export function letScriptsRunWhenFull(client: Redis): void {
  const define = client.defineCommand.bind(client);
  client.defineCommand = (name, script) => define(name, { ...script, lua: RUN_WHEN_FULL + script.lua });
}

/** The scripts that hand out a job. */
const TAKING_SCRIPT = /^moveTo(?:Active|Finished|Delayed):/;

/** All as text, but for what follows `data` among a job's fields. */
function textButData(reply: unknown, previous?: unknown): unknown {
  if (Array.isArray(reply)) {
    let last: unknown;
    const items = reply.map((item: unknown, index) => (last = textButData(item, index % 2 === 1 ? last : undefined)));
    // BullMQ asks whether a reply is below 0, for which JavaScript would make a string of all that it holds.
    return Object.assign(items, { valueOf: () => 0 });
  }
  return Buffer.isBuffer(reply) && previous !== 'data' ? reply.toString() : reply;
}

/** BullMQ reads every reply as UTF-8, which would spoil attachments. */
export function readDataAsBytes(client: Redis): void {
  const define = client.defineCommand.bind(client);
  const commands = client as unknown as Record<string, (...args: unknown[]) => Promise<unknown>>;
  client.defineCommand = (name, script) => {
    define(name, script);
    if (TAKING_SCRIPT.test(name)) commands[name] = (...args) => commands[`${name}Buffer`]!(...args).then(textButData);
  };
}
