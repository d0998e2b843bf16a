// Completes dist/ with what tsc does not write: the files that the code reads at run time, and the bin's mode.
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ASSET_EXTENSIONS = new Set(['.sql', '.html', '.css', '.js', '.svg']);
const root = fileURLToPath(new URL('..', import.meta.url));

for (const folder of ['packages', 'services'].filter((name) => existsSync(path.join(root, name)))) {
  for (const file of readdirSync(path.join(root, folder), { recursive: true })) {
    if (!ASSET_EXTENSIONS.has(path.extname(file))) continue;
    const copy = path.join(root, 'dist', folder, file);
    mkdirSync(path.dirname(copy), { recursive: true });
    copyFileSync(path.join(root, folder, file), copy);
  }
}

const bin = path.join(root, JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8')).bin.longline);
if (existsSync(bin)) chmodSync(bin, 0o755);
