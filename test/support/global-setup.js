// Starts one PostgreSQL and one Redis for the whole run. Tests keep apart by namespace.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

const SERVER_VARIABLES = /TEST_(?:DATABASE|QUEUE)_URL/;
const RELATIVE_IMPORT = /(?<=['"])\.{1,2}\/[^'"\n]+\.js(?=['"])/g;

/** Whether a selected test, or test code that it imports, names a server's variable. Pure tests skip the wait. */
function needsServers({ rootDir, testPathPatterns, findRelatedTests, watch, watchAll }) {
  if (findRelatedTests || watch || watchAll) return true;
  const testDir = path.join(rootDir, 'test');
  const selection = testPathPatterns.toExecutor({ rootDir });
  const files = new Set(
    readdirSync(testDir, { recursive: true })
      .map((name) => path.join(testDir, name))
      .filter((file) => file.endsWith('.test.ts') && selection.isMatch(file)),
  );
  for (const file of files) {
    const source = readFileSync(file, 'utf8');
    if (SERVER_VARIABLES.test(source)) return true;
    for (const specifier of source.match(RELATIVE_IMPORT) ?? []) {
      const named = path.resolve(path.dirname(file), specifier);
      const imported = [named.replace(/js$/, 'ts'), named].find((candidate) => existsSync(candidate));
      if (imported?.startsWith(testDir)) files.add(imported);
    }
  }
  return false;
}

export default async function startServers(config) {
  if (!needsServers(config)) return;
  // Jest maps no module names here, so this takes the built code.
  const { startPostgres, startRedis } = await import('../../dist/services/cli/launch/embedded/index.js');
  const wantsRedis = process.env.LONGLINE_QUEUE !== 'postgres';
  const [postgres, redis] = await Promise.all([startPostgres(), wantsRedis ? startRedis() : null]);
  globalThis.testServers = [postgres, redis];
  if (wantsRedis && !redis && process.env.CI === 'true')
    throw new Error('redis-server is not on PATH, and CI needs it');
  process.env.TEST_DATABASE_URL = postgres.url;
  process.env.TEST_QUEUE_URL = (redis ?? postgres).url;
}
