// Measures this build beside another, in the same run, so that the machine's moods fall on both.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { BIN, scratchDir } from './product.js';
import { median } from './usage.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

function buildCommit(commit) {
  const { dir, remove } = scratchDir();
  process.on('exit', remove);
  const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, stdio: ['ignore', 2, 2] });
  console.error(`building ${commit} in ${dir}`);
  run(ROOT, 'git', 'archive', '--output', path.join(dir, 'source.tar'), '--end-of-options', commit);
  run(dir, 'tar', '-xf', 'source.tar');
  run(dir, 'npm', 'ci', '--no-audit', '--no-fund', '--loglevel=error');
  // npm builds as it installs, unless it is set to run no scripts.
  if (!existsSync(path.join(dir, 'dist'))) run(dir, 'npm', 'run', 'build');
  return dir;
}

export function findOrMakeBuild(commitOrFolder) {
  const folder = existsSync(path.join(commitOrFolder, 'package.json')) ? commitOrFolder : buildCommit(commitOrFolder);
  const bin = path.resolve(folder, JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')).bin.longline);
  if (!existsSync(bin)) throw new Error(`${folder} is not built: run "npm install" there`);
  return { name: commitOrFolder, bin };
}

const rounded = (value) => (value >= 100 ? Math.round(value) : value.toPrecision(3));

/** `measure(build)` gives one round's figures by name. The answer is a row for each, with its medians. */
export async function compareBuilds({ rounds, against }, measure) {
  const builds = [{ name: 'this build', bin: BIN }, ...(against ? [against] : [])];
  const runs = new Map(builds.map((build) => [build, []]));
  for (let round = 1; round <= rounds; round += 1) {
    // Neither always goes first.
    for (const build of round % 2 === 1 ? builds : builds.toReversed()) {
      const figures = await measure(build);
      runs.get(build).push(figures);
      console.error(`  round ${round}, ${build.name}: ${Object.values(figures).map(rounded).join(', ')}`);
    }
  }
  return Object.keys(runs.get(builds[0])[0]).map((figure) => {
    const [own, other] = builds.map((build) => median(runs.get(build).map((figures) => figures[figure])));
    const comparison = against && { [against.name]: rounded(other), ratio: (own / other).toFixed(3) };
    return { figure, 'this build': rounded(own), ...comparison };
  });
}
