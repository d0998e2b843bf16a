// A built checkout, seen from outside: only by what its package.json names.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

export async function until(what, test) {
  for (const end = Date.now() + 60_000; Date.now() < end; await sleep(50)) {
    const value = await test();
    if (value) return value;
  }
  throw new Error(`no ${what} within a minute`);
}

export function openCheckout(folder) {
  const fileAt = (name) => path.resolve(folder, name);
  const manifest = JSON.parse(readFileSync(fileAt('package.json'), 'utf8'));
  const bin = fileAt(manifest.bin.longline);
  const { PATH, HOME, TMPDIR } = process.env;

  /** What a command prints, whatever its exit status. */
  const run = (args) =>
    new Promise((resolve) => {
      const options = { env: { PATH, HOME, TMPDIR }, timeout: 60_000 };
      execFile(process.execPath, [bin, ...args], options, (_, stdout, stderr) => resolve(stdout + stderr));
    });

  /** Starts a command that serves the API. */
  async function serve(args, env) {
    const child = spawn(process.execPath, [bin, ...args], { env: { PATH, HOME, TMPDIR, PORT: 0, ...env } });
    const exited = once(child, 'exit');
    process.on('exit', () => child.kill());
    const lines = [];
    createInterface(child.stderr).on('line', (line) => lines.push(line));
    const ready = await until('API', () => {
      if (child.exitCode !== null) throw new Error(lines.join('\n'));
      return lines.find((line) => line.includes('the API is listening'));
    });
    return { url: JSON.parse(ready).url, stop: (signal) => (child.kill(signal), exited) };
  }

  return { fileAt, manifest, run, serve };
}
