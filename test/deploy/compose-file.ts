// Reads docker-compose.yml as Compose does, with a new .env from the script that users run.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseEnv } from 'node:util';
import { afterAll } from '@jest/globals';
import { parse } from 'yaml';

export const inRepo = (...parts: string[]) => path.join(fileURLToPath(new URL('../..', import.meta.url)), ...parts);

export const readYaml = (file: string) => parse(readFileSync(file, 'utf8'), { merge: true });

/** Removed when the test file ends. */
export const project = mkdtempSync(path.join(tmpdir(), 'longline-compose-'));
afterAll(() => rmSync(project, { recursive: true, maxRetries: 10 }));

copyFileSync(inRepo('docker-compose.yml'), path.join(project, 'docker-compose.yml'));
execFileSync('sh', [inRepo('scripts/make-env.sh')], { cwd: project, stdio: 'pipe' });

export const secrets = parseEnv(readFileSync(path.join(project, '.env'), 'utf8')) as Record<string, string>;

function interpolate(text: string) {
  return text.replace(/\$\{(\w+):([-?])([^}]*)\}/g, (_, name, operator, word) => {
    if (!secrets[name] && operator === '?') throw new Error(`${name}: ${word}`);
    return secrets[name] || word;
  });
}

export const { services } = JSON.parse(interpolate(JSON.stringify(readYaml(inRepo('docker-compose.yml')))));
for (const service of Object.values(services)) {
  if (service.env_file === '.env') service.environment = { ...secrets, ...service.environment };
}

/** Where a path in a container is in the repository. */
export function mountedFrom(service: string, file: string): string {
  for (const volume of services[service].volumes) {
    const [source, target] = volume.split(':');
    if (source.startsWith('.') && `${file}/`.startsWith(`${target}/`)) return inRepo(source, file.slice(target.length));
  }
  throw new Error(`${service} mounts nothing at ${file}`);
}
