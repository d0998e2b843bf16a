// node test/e2e/release/make-dump.js BUILT_CHECKOUT
// Runs that build until it holds one of everything, kills it, and writes its database to dump.sql and what its API
// says of that to dump-answers.json. It needs redis-server, and a pg_dump as new as the server.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import pg from 'pg';
import { openCheckout, until } from './checkout.js';
import { ORIGINS, SETTINGS, startSites, WEBHOOK_SECRET } from './dump-sites.js';

const checkout = openCheckout(process.argv[2]);
const load = (file) => import(pathToFileURL(checkout.fileAt(file)));
const { LonglineClient } = await load(checkout.manifest.exports['.'].default);
const embedded = readdirSync(checkout.fileAt('dist'), { recursive: true }).find((file) =>
  file.endsWith('embedded/index.js'),
);
const { startPostgres, startRedis } = await load(`dist/${embedded}`);

async function makeJobs(client, sites) {
  const common = {
    politeness: { delayMs: 0 },
    extract: { fields: { name: 'h1', price: { css: '.price', type: 'price' } } },
  };
  const create = async (name, spec) => (await client.create({ name, ...common, ...spec })).id;
  const untilJob = (id, test) => until(`progress of ${id}`, async () => test(await client.get(id)));

  const finished = await create('finished', {
    urls: [ORIGINS.shop],
    follow: {},
    outputs: ['markdown'],
    keepBody: true,
  });
  await client.wait(finished);

  const auth = { type: 'basic', username: 'ann', password: 'her password' };
  const request = { auth, headers: { 'x-api-key': 'her key' } };
  const withCredentials = await create('with credentials', { urls: [`${ORIGINS.members}/first`], open: true, request });
  await untilJob(withCredentials, ({ counts }) => counts.succeeded === 1);

  const job = { name: 'prices', urls: [ORIGINS.prices], follow: {}, ...common };
  const { id: schedule } = await client.schedules.create({ job, everyMs: 86_400_000 });
  const firstRun = await until('first run', async () => (await client.schedules.get(schedule)).runs[0]);
  await client.wait(firstRun);
  sites.stage = 2;
  const { id: secondRun } = await client.wait((await client.schedules.run(schedule)).id);

  const halfDone = await create('half done', { urls: [ORIGINS.archive], follow: {} });
  await untilJob(halfDone, ({ counts }) => counts.succeeded > 1);
  await until('a hanging request', () =>
    sites.requests.some(({ site, path }) => site === 'archive' && path.slice(1) > 8),
  );

  const webhook = { url: `${ORIGINS.hooks}/in?token=hidden`, secret: WEBHOOK_SECRET };
  const withWebhook = await create('with a webhook', { urls: [`${ORIGINS.shop}/tea`], webhook });
  await untilJob(withWebhook, ({ webhooks }) => webhooks[0]?.attempts.length > 0);
  return { finished, withCredentials, schedule, firstRun, secondRun, halfDone, withWebhook };
}

/** Makes the dump a year old, so that what was waiting is due on any machine's clock. */
async function age(db) {
  const { rows } = await db.query(
    `SELECT table_name, column_name FROM information_schema.columns
     WHERE table_schema = current_schema() AND data_type = 'timestamp with time zone'`,
  );
  for (const { table_name: table, column_name: column } of rows) {
    await db.query(`UPDATE ${table} SET ${column} = ${column} - interval '1 year'`);
  }
}

async function readAnswers(url, { schedule, ...jobs }) {
  const routes = [
    `/api/schedules/${schedule}`,
    ...Object.values(jobs).flatMap((id) => [`/api/jobs/${id}`, `/api/jobs/${id}/results`]),
    `/api/jobs/${jobs.finished}/results?format=csv`,
    `/api/jobs/${jobs.secondRun}/results?changed=true`,
    ...['/', '/tea', '/moved'].map((path) => `/api/jobs/${jobs.finished}/body?url=${ORIGINS.shop}${path}`),
  ];
  const answers = {};
  for (const route of routes) {
    const response = await fetch(url + route);
    assert.equal(response.status, 200, route);
    answers[route] = await (response.headers.get('content-type').includes('json') ? response.json() : response.text());
  }
  return answers;
}

const [postgres, redis, sites] = await Promise.all([startPostgres(), startRedis(), startSites(1)]);
const db = new pg.Client({ connectionString: postgres.url, options: `-c search_path=${SETTINGS.LONGLINE_NAMESPACE}` });
try {
  await db.connect();
  const env = { ...SETTINGS, DATABASE_URL: postgres.url, REDIS_URL: redis.url };
  const up = await checkout.serve(['up'], env);
  const ids = await makeJobs(new LonglineClient({ url: up.url, apiKey: '' }), sites).finally(() => up.stop('SIGKILL'));
  for (const table of ['frontier', 'leases', 'sessions', 'kept', 'watched', "deliveries WHERE state = 'pending'"]) {
    assert.ok((await db.query(`SELECT FROM ${table}`)).rowCount > 0, `nothing in ${table}`);
  }
  await age(db);

  const flags = ['--schema', SETTINGS.LONGLINE_NAMESPACE, '--no-owner', '--rows-per-insert=1000'];
  const dump = execFileSync('pg_dump', [...flags, postgres.url], { encoding: 'utf8' });
  // Without psql's own commands and the settings that only some versions know, any client can load it into any server.
  const portable = dump.replace(/^(--|\\|SET ).*\n/gm, '').replace(/\n+/g, '\n');
  writeFileSync(new URL('dump.sql', import.meta.url), portable.trimStart());

  const api = await checkout.serve(['serve', 'api'], env);
  const answers = await readAnswers(api.url, ids).finally(api.stop);
  writeFileSync(new URL('dump-answers.json', import.meta.url), `${JSON.stringify({ ids, answers })}\n`);
} finally {
  sites.stop();
  await db.end();
  await Promise.all([postgres.stop(), redis.stop()]);
}
