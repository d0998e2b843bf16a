import { randomUUID } from 'node:crypto';
import { afterEach } from '@jest/globals';
import { requestSchema } from '../../../../packages/contracts/request-spec.js';
import { HttpClient } from '../../../../packages/http/index.js';
import { unpackBody } from '../../../../packages/web/content-coding.js';

const cleanups = [];

afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

export const afterTest = (cleanup) => cleanups.push(cleanup);

export function newClient(options = {}) {
  const client = new HttpClient({ allowPrivate: ['127.0.0.0/8'], ...options });
  afterTest(() => client.close());
  return client;
}

/** A visit whose `get` fetches with no delay, and whose `turns` count the calls to its pace. */
export function openVisit(request = {}, { client = newClient(), jobId = randomUUID(), own = [], session = [] } = {}) {
  const visit = client.open({ jobId, request: requestSchema.parse(request), credentialOrigins: own, session });
  const turns = { taken: 0, sent: 0, answered: 0, done: 0 };
  const turn = async () => {
    turns.taken += 1;
    return { sent: () => (turns.sent += 1), answered: () => (turns.answered += 1), done: () => (turns.done += 1) };
  };
  const defaults = { asSpecified: true, hops: 0, mayFollow: () => true, pace: { turn } };
  const get = (url, page = {}) => visit.fetch({ url, ...defaults, signal: new AbortController().signal, ...page });
  return { get, read: async (url, page = {}) => textOf(await get(url, page)), turns, changes: () => visit.changes() };
}

/** The body, or `!` and the error code, or `>` and the redirect's target. */
export function textOf(outcome) {
  if (outcome.kind === 'response') return unpackBody(outcome.body, outcome.coding).toString();
  return outcome.kind === 'failure' ? `!${outcome.code}` : `>${outcome.finalUrl}`;
}
