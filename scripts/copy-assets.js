// Completes dist/ with what tsc does not write: the files that the code reads at run time, and the bin's mode.
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ASSET_EXTENSIONS = new Set(['.sql', '.html', '.css', '.js', '.svg']);
const root = fileURLToPath(new URL('..', import.meta.url));
const outDir = process.argv[2] ?? path.join(root, 'dist');

for (const folder of ['packages', 'services']) {
  for (const file of readdirSync(path.join(root, folder), { recursive: true })) {
    if (!ASSET_EXTENSIONS.has(path.extname(file))) continue;
    const copy = path.join(outDir, folder, file);
    mkdirSync(path.dirname(copy), { recursive: true });
    copyFileSync(path.join(root, folder, file), copy);
  }
}

const { bin } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
chmodSync(path.join(outDir, path.relative('dist', bin.longline)), 0o755);
