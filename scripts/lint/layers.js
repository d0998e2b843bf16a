// A lint rule that holds the layers of docs/architecture.md, for imports of types too, and refuses circles.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const within = (parent, names) => names.split(' ').map((name) => `${parent}/${name}/`);

/** In each list a folder may import only from later groups, and never from another member of its own. */
const ORDERS = [
  [
    within('services', 'cli'),
    within('services', 'api coordinator fetcher renderer parser store console'),
    ...['worker sdk', 'http extract db queue export', 'web politeness', 'runtime', 'contracts'].map((names) =>
      within('packages', names),
    ),
  ],
  within('packages/db', 'jobs changes webhooks results leases frontier core').map((folder) => [folder]),
];

function layerOf(order, file) {
  const rank = order.findIndex((group) => group.some((folder) => file.startsWith(folder)));
  return rank < 0 ? null : { rank, folder: order[rank].find((folder) => file.startsWith(folder)) };
}

function breachOf(from, to) {
  for (const order of ORDERS) {
    const [own, other] = [layerOf(order, from), layerOf(order, to)];
    if (own && other && own.folder !== other.folder && other.rank <= own.rank) {
      return `${own.folder} may not import from ${other.folder}`;
    }
  }
  return null;
}

function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ pos, target: path.posix.join(file, '..', fileName).replace(/\.js$/, '') }));
}

const targetsByFile = new Map();

function targetsOf(file) {
  if (!targetsByFile.has(file)) {
    const source = ['.ts', '.tsx'].map((ending) => path.join(ROOT, file + ending)).find(fs.existsSync);
    const imports = source ? importsIn(file, fs.readFileSync(source, 'utf8')) : [];
    targetsByFile.set(
      file,
      imports.map(({ target }) => target),
    );
  }
  return targetsByFile.get(file);
}

function wayBetween(from, to, visited = new Set()) {
  if (from === to) return [to];
  if (visited.has(from)) return null;
  visited.add(from);
  for (const next of targetsOf(from)) {
    const rest = wayBetween(next, to, visited);
    if (rest) return [from, ...rest];
  }
  return null;
}

export const layers = {
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      const file = path
        .relative(ROOT, filename)
        .replaceAll(path.sep, '/')
        .replace(/\.tsx?$/, '');
      const report = (pos, message) => context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      if (!layerOf(ORDERS[0], file)) report(0, 'this folder is in no layer');
      for (const { pos, target } of importsIn(file, sourceCode.text)) {
        const circle = wayBetween(target, file);
        const problem = breachOf(file, target) ?? (circle && `a circle of imports: ${[file, ...circle].join(' > ')}`);
        if (problem) report(pos, problem);
      }
    },
  }),
};
