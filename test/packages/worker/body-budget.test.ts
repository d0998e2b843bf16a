import { randomBytes } from 'node:crypto';
import http2 from 'node:http2';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { BodyBudget } from '../../../packages/worker/fetch/body-budget.js';
import { LOOPBACK_NAMES, makeCertificate } from '../http/support/certificates.js';
import { openVisit } from '../http/support/client.js';
import { startRawSite, startSite, until } from '../http/support/servers.js';

const MIB = 2 ** 20;
const freeTurn = { sent() {}, answered() {}, done() {} };
const freePace = { turn: async () => freeTurn };

/** A slice with one body, which asks for room. */
async function claim(budget: BodyBudget, jobId: string, bytes: number, account = budget.open(jobId)) {
  const turn = await account.meter(freePace).turn();
  const body = { account, turn, isRead: false };
  void Promise.resolve(turn.makeRoom!(bytes)).then(() => (body.isRead = true));
  await nextTurn();
  return body;
}

test("a job's bodies wait beyond its share and one more, until some are handed on, and another job's do not", async () => {
  const budget = new BodyBudget();
  const bodies = [];
  for (let count = 0; count < 20; count += 1) bodies.push(await claim(budget, 'large', 10 * MIB));
  const read = () => bodies.filter(({ isRead }) => isRead).length;
  expect([read(), budget.bytes]).toEqual([10, 100 * MIB]);
  expect((await claim(budget, 'other', 10 * MIB)).isRead).toBe(true);

  for (const { turn, account } of bodies.slice(0, 10)) {
    turn.done();
    account.add(10 * MIB);
  }
  await nextTurn();
  expect(read()).toBe(10);
  for (const { account } of bodies.slice(0, 10)) account.close();
  await nextTurn();
  expect(read()).toBe(20);
});

test('when unfinished slices hold all the room, one of them goes on, a body at a time', async () => {
  const budget = new BodyBudget();
  const [first, second] = [budget.open('a'), budget.open('b')];
  for (const account of [first, second]) account.add(64 * MIB);
  const bodies = [
    await claim(budget, 'a', MIB, first),
    await claim(budget, 'b', MIB, second),
    await claim(budget, 'a', MIB, first),
  ];
  expect(bodies.map(({ isRead }) => isRead)).toEqual([true, false, false]);
  bodies[0].turn.done();
  await nextTurn();
  expect(bodies.map(({ isRead }) => isRead)).toEqual([true, false, true]);
  for (const account of [first, second]) account.close();
  for (const { turn } of bodies.slice(1)) turn.done();
  expect(budget.bytes).toBe(0);
});

const { cert, key } = makeCertificate('site', { names: LOOPBACK_NAMES });
const raw = (head: string, body: Buffer) =>
  startRawSite((socket) => socket.end(Buffer.concat([Buffer.from(head), body])));
const SITES = {
  'a stated length': (body) => startSite(() => ({ headers: { 'content-length': body.length }, body })),
  chunks: (body) => startSite(() => ({ body })),
  'a closing connection': (body) => raw('HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n', body),
  'a sloppy head': (body) => raw('HTTP/1.1 200 OK\nbad header\n\n', body),
  'HTTP/2': (body) =>
    startSite(() => ({ body }), {
      scheme: 'https',
      create: (handle) => http2.createSecureServer({ cert, key }, handle),
    }),
};

test('a body that finds no room is not read on, its timeout stands still, and it arrives whole', async () => {
  const TIMEOUT_MS = 2000;
  // The smaller one ends with the very bytes for which it has to ask.
  const cases = Object.keys(SITES).flatMap((kind) => [2 ** 18 + 1, 3 * MIB].map((bytes) => ({ kind, bytes })));
  const outcomes = cases.map(async ({ kind, bytes }) => {
    const body = randomBytes(bytes);
    const { origin } = await SITES[kind](body);
    let [room, isOver] = [undefined, false];
    const makeRoom = () => (room ? undefined : (room = sleep(TIMEOUT_MS + 200)));
    const pace = { turn: async () => ({ ...freeTurn, makeRoom }) };
    const fetching = openVisit({ timeoutMs: TIMEOUT_MS, tls: { ca: cert } }).get(origin, { pace });
    void fetching.then(() => (isOver = true));
    await until(() => room || isOver);
    await sleep(TIMEOUT_MS / 2);
    const waited = !isOver || bytes < MIB;
    const outcome = await fetching;
    return { kind, bytes, waited, got: outcome.body?.equals(body) ?? outcome.message };
  });
  expect(await Promise.all(outcomes)).toEqual(cases.map((each) => ({ ...each, waited: true, got: true })));
});
