// Makes a checkout ready to run. It needs nothing but Node.js, and writes to standard error alone.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { constants } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { withLock } from './lock.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const SOURCE_FOLDERS = ['packages', 'services'];
/** They follow the TypeScript compiler, in this order. */
const STEPS = ['scripts/compile-wasm.js', 'scripts/copy-assets.js', 'scripts/bundle.js'];
const BUILD_INPUTS = ['package-lock.json', 'tsconfig.json', ...STEPS];
const STAMP = '.source-hash';

export const inRoot = (...parts) => path.join(fileURLToPath(new URL('../..', import.meta.url)), ...parts);

const tell = (text) => console.error(`longline: ${text}`);
const readIfPresent = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined);

/** Shows what the program printed only if it fails. */
async function run(step, program, args) {
  const child = spawn(program, args, { cwd: inRoot(), stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  let stoppedBy;
  const passOn = (signal) => child.kill((stoppedBy = signal));
  for (const signal of STOP_SIGNALS) process.on(signal, passOn);
  const [status] = await once(child, 'close');
  for (const signal of STOP_SIGNALS) process.off(signal, passOn);
  if (stoppedBy) throw new Error(`${step} was interrupted`, { cause: stoppedBy });
  if (status !== 0) throw new Error(`${step} failed\n${output.trimEnd()}`);
}

function needsInstall() {
  // A link leads to packages that other checkouts share, and installing would empty them.
  if (fs.lstatSync(inRoot('node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) return false;
  const packagesIn = (file) => JSON.parse(readIfPresent(inRoot(file)) ?? '{"packages":{}}').packages;
  // npm writes this list as the last step of any install.
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).some(
    ([name, { version, optional }]) => name !== '' && !optional && installed[name]?.version !== version,
  );
}

async function install() {
  tell('installing dependencies');
  // No dependency needs its install script, and our own `prepare` would wait for the lock that we hold.
  const flags = ['--ignore-scripts', '--include=dev', '--include=optional', '--no-audit', '--loglevel=error'];
  // The npm command that started us hands its own settings down.
  await run('installing', 'npm', ['ci', ...flags, '--global=false', '--dry-run=false', `--prefix=${inRoot()}`]);
}

/** By content, since file times change with every checkout and copy. */
function sourceHash() {
  const sources = SOURCE_FOLDERS.flatMap((folder) =>
    fs.readdirSync(inRoot(folder), { recursive: true }).map((name) => path.join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const file of [...BUILD_INPUTS, ...sources.sort()]) {
    if (!fs.statSync(inRoot(file), { throwIfNoEntry: false })?.isFile()) continue;
    hash.update(`\0${file}\0`).update(fs.readFileSync(inRoot(file)));
  }
  return hash.digest('hex');
}

const needsBuild = () => readIfPresent(inRoot('dist', STAMP)) !== sourceHash();

/** Builds beside dist/ and swaps, so that no deleted source lives on and a failed build changes nothing. */
async function build() {
  tell('building');
  const [dist, next, old] = ['dist', '.setup-next', '.setup-old'].map((name) => inRoot(name));
  const tidy = () => [next, old].forEach((folder) => fs.rmSync(folder, { recursive: true, force: true }));
  const hash = sourceHash();
  tidy();
  try {
    // Types are checked by `npm run typecheck`, which takes several times as long.
    const tsc = ['node_modules/typescript/bin/tsc', '--noCheck', '--outDir', next];
    await run('building', process.execPath, tsc);
    // The browser code takes only types from other folders, so there is nothing to resolve.
    await run('building', process.execPath, [...tsc, '--noResolve', '-p', 'services/console/browser']);
    for (const step of STEPS) await run('building', process.execPath, [step, next]);
    fs.writeFileSync(path.join(next, STAMP), hash);
    if (fs.existsSync(dist)) fs.renameSync(dist, old);
    fs.renameSync(next, dist);
  } finally {
    tidy();
  }
}

/** Installs and builds as far as needed. If that fails, it says why and ends the process. */
export async function prepareCheckout({ mayInstall = true, rebuild = false } = {}) {
  const installDue = () => mayInstall && needsInstall();
  const buildDue = () => rebuild || needsBuild();
  try {
    if (!installDue() && !buildDue()) return;
    await withLock(
      inRoot('.setup-lock'),
      async () => {
        if (installDue()) await install();
        if (buildDue()) await build();
      },
      (pid) => tell(`waiting for process ${pid}, which holds .setup-lock to install and build`),
    );
  } catch (error) {
    tell(error.message);
    process.exit(STOP_SIGNALS.includes(error.cause) ? 128 + constants.signals[error.cause] : 1);
  }
}
