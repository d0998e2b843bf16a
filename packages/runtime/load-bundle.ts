// Runs what scripts/bundle.js has made, and keeps V8's compiled code for the next start.
import { subscribe } from 'node:diagnostics_channel';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { isMainThread, threadId } from 'node:worker_threads';
import { BEFORE_TUNING } from './tuning.js';

const DIST = new URL('../../', import.meta.url);
const require = createRequire(import.meta.url);

/** What a bundle has in place of `import()`, `import.meta` and `__dirname`. */
class Host {
  readonly loaded = new Map<string, unknown>();
  exports: unknown;

  load = (specifier: string): Promise<unknown> => import(specifier);
  metaOf = (file: string): object => ({ url: new URL(file, DIST).href, resolve: import.meta.resolve });
  folderOf = (library: string, folder: string): string =>
    path.dirname(require.resolve(`${library}/package.json`)) + folder;
}

function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

/** V8 does not check the bytes that it is given, so the file appears whole or not at all. */
function saveCode(script: Script, file: string): void {
  const draft = `${file}.${process.pid}.${threadId}`;
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(draft, '');
    try {
      writeFileSync(draft, script.createCachedData(), { flush: true });
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // A read-only install or a full disk costs only time.
  }
}

/** Gives the program's exports. */
export async function loadBundle(url: URL): Promise<unknown> {
  const filename = fileURLToPath(url);
  // The cache holds the functions that have run, so each command has its own. It suits one version of V8 and its flags.
  const command = isMainThread ? /^[a-z]*/.exec(process.argv[2] ?? '')?.[0] : '';
  const tag = cachedDataVersionTag();
  const cacheFile = fileURLToPath(new URL(`.cache/${path.basename(filename)}-${command}-${tag}`, DIST));
  const cachedData = readIfPresent(cacheFile);
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  const save = (): void => {
    if (script.cachedDataRejected !== false && cachedDataVersionTag() === tag) saveCode(script, cacheFile);
  };
  if (isMainThread) {
    subscribe(BEFORE_TUNING, save);
    process.on('exit', (status) => status === 0 && save());
  }
  const host = new Host();
  await (script.runInThisContext() as (host: Host, require: NodeJS.Require) => Promise<void>)(host, require);
  // A thread is ended without notice.
  if (!isMainThread) save();
  return host.exports;
}
