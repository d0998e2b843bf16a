// Joins each program in dist/ with the libraries that every run needs, since finding, reading and compiling two
// thousand files is most of a start. The program's own file then only loads its bundle. All other files stay.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { Script } from 'node:vm';
import { build } from 'esbuild';

const PROGRAMS = ['services/cli/main.js', 'services/cli/commands/extract-thread.js', 'packages/worker/parse/thread.js'];
const LOADER = 'packages/runtime/load-bundle.js';

/** Any other library is loaded from node_modules, when the module that imports it is. */
const BUNDLED = new Set(
  `@exodus/bytes bullmq commander cron-parser css-select css-what csv-stringify diff domhandler domutils entities express
  fastest-levenshtein fzstd htmlparser2 iconv-lite ioredis ipaddr.js lru-cache nth-check parse5
  parse5-htmlparser2-tree-adapter pg pg-connection-string picomatch pino prom-client tldts tough-cookie undici yaml
  zod`.split(/\s+/),
);
/** Native code that those libraries try for, and do without. */
const OPTIONAL = ['pg-native', 'msgpackr-extract'];

/** Node 20 lacks it, and pg would then load all of `fetch` to find out where it runs. */
const NAVIGATOR = "const { navigator = { userAgent: 'Node.js' } } = globalThis;";

const dist = fs.realpathSync(process.argv[2]);
const quote = JSON.stringify;
const packageOf = (specifier) => /^(?:@[^/]+\/|)[^/]+/.exec(specifier)[0];
const isOurs = (file) => file.startsWith(dist + path.sep);

/** ASCII loads several times quicker. `text` is one character, or a backslash and the one that it escapes. */
function toAscii(text) {
  const code = text.charCodeAt(text.length - 1);
  return code < 0x80 ? text : `\\u${code.toString(16).padStart(4, '0')}`;
}

/** A bundle is a function, so it can import nothing. `host` is its argument: see load-bundle.ts. */
const STAND_INS = {
  builtin: (name) => `module.exports = require(${quote(name)});`,
  library: (name) => `import 'loading:${name}'; export * from 'loaded:${name}';
    export default host.loaded.get(${quote(name)}).default;`,
  loading: (name) => `host.loaded.set(${quote(name)}, await host.load(${quote(name)})); export {};`,
  loaded: (name) => `module.exports = host.loaded.get(${quote(name)});`,
};

function resolve({ path: specifier, importer, kind }) {
  const [, namespace, name] = /^(loading|loaded):(.*)/.exec(specifier) ?? [];
  if (namespace) return { namespace, path: name };
  if (isBuiltin(specifier) || specifier.startsWith('node:')) {
    return kind === 'require-call' ? { external: true } : { namespace: 'builtin', path: specifier };
  }
  if (isOurs(importer) && !BUNDLED.has(packageOf(specifier))) return { namespace: 'library', path: specifier };
  return undefined;
}

/** Each file still sees itself where it lies, and so finds the files beside it. */
function relocate({ path: file }) {
  const source = fs.readFileSync(file, 'utf8');
  if (isOurs(file)) {
    const contents = source
      .replace(/createRequire\(import\.meta\.url\)\('([^']+)'\)/g, (call, name) =>
        BUNDLED.has(name) ? `require('${name}')` : call,
      )
      .replaceAll('import.meta', `host.metaOf(${quote(path.relative(dist, file))})`)
      .replace(/\bawait import\((?!\s*['"])/g, 'await host.load(');
    return { contents };
  }
  const inModules = path.dirname(file).split(`node_modules${path.sep}`).at(-1);
  const name = packageOf(inModules);
  const folder = `host.folderOf(${quote(name)}, ${quote(inModules.slice(name.length))})`;
  return { contents: source.replace(/(?<![.'"\w]|(?:const|let|var) )__dirname\b/g, folder) };
}

const plugin = {
  name: 'longline',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[^./]/ }, resolve);
    onLoad({ filter: /\.[cm]?js$/, namespace: 'file' }, relocate);
    for (const [namespace, write] of Object.entries(STAND_INS)) {
      onLoad({ filter: /./, namespace }, ({ path: name }) => ({ contents: write(name) }));
    }
  },
};

async function bundle(program) {
  const file = path.join(dist, program);
  const common = { format: 'esm', platform: 'node', write: false, absWorkingDir: dist, logLevel: 'error' };
  const { metafile } = await build({ ...common, entryPoints: [file], metafile: true });
  const [{ exports }] = Object.values(metafile.outputs);
  const { outputFiles } = await build({
    ...common,
    stdin: { contents: `host.exports = await import(${quote(`./${program}`)});`, resolveDir: dist },
    bundle: true,
    external: OPTIONAL,
    plugins: [plugin],
    // Above all, this writes constants in place, which in a bundle V8 cannot know to be constant.
    minifySyntax: true,
    // Then only patterns and comments can hold characters beyond ASCII, and there an escape means the same.
    supported: { 'template-literal': false },
    banner: { js: `(async (host, require) => {\n'use strict';\n${NAVIGATOR}` },
    footer: { js: '})' },
  });
  const contents = outputFiles[0].text.replace(/\\[^]|[\x80-\uffff]/g, toAscii);
  // An import that is left would otherwise show only when the program starts.
  new Script(contents, { filename: program });
  const hash = createHash('sha256').update(contents).digest('hex').slice(0, 12);
  const name = `${path.basename(program, '.js')}-${hash}.bundle`;
  fs.writeFileSync(path.join(path.dirname(file), name), contents);
  const starter = [
    '#!/usr/bin/env node',
    `import { loadBundle } from ${quote(path.relative(path.dirname(program), LOADER))};`,
    `const program = await loadBundle(new URL('${name}', import.meta.url));`,
    ...exports.map((key) => `export ${key === 'default' ? key : `const ${key} =`} program.${key};`),
  ];
  return () => fs.writeFileSync(file, starter.join('\n'));
}

// Without the loader, as in the tests of the set-up scripts, the programs stay as they are.
if (fs.existsSync(path.join(dist, LOADER))) for (const replace of await Promise.all(PROGRAMS.map(bundle))) replace();
