import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';

const KEPT_OUTPUT_CHARS = 4_000;
const STOP_TIMEOUT_MS = 30_000;

/**
 * Reads a process id, then waits for a second line that dismisses it. If its input ends first, we have died,
 * even by SIGKILL: it stops the process and removes the temporary folders named in its arguments.
 */
const WATCHDOG = `
  read pid || exit
  read dismissed && exit
  kill -s INT "$pid"
  waited=0
  while [ "$waited" -lt 30 ] && kill -0 "$pid"; do
    grep -qs '^State:.Z' "/proc/$pid/status" && break
    sleep 1; waited=$((waited + 1))
  done
  [ "$waited" -lt 30 ] || kill -s KILL "$pid"
  [ "$#" -eq 0 ] || rm -rf -- "$@"`;

export interface Account {
  uid: number;
  gid: number;
}

export interface Command {
  file: string;
  args: string[];
  input?: string;
  account?: Account;
  /** An open file or folder, which the process gets as descriptor 3. */
  descriptor?: number;
  /** Removed if we die while the process runs. */
  temporaryDirs?: string[];
  /** Called once the process is on its way. */
  meanwhile?: () => void;
}

/** A child that a terminal's Ctrl-C does not reach, and that does not outlive this process. */
export class GuardedProcess {
  /** The exit status, or null after a signal or a failure to start. */
  readonly exited: Promise<number | null>;
  /** The last of what it has printed. */
  output = '';
  readonly #child: ChildProcess;

  constructor({ file, args, input, account, descriptor, temporaryDirs = [], meanwhile }: Command) {
    // The user's PGDATA, PGPORT or locale are not meant for this server.
    const apart = { detached: true, cwd: '/', env: { PATH: process.env.PATH, LC_ALL: 'C' } };
    const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'longline-watchdog', ...temporaryDirs], {
      ...apart,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    watchdog.on('error', () => {}).unref();
    (watchdog.stdin as Socket).on('error', () => {}).unref();

    const child = spawn(file, args, { ...apart, ...account, stdio: ['pipe', 'pipe', 'pipe', descriptor ?? 'ignore'] });
    this.#child = child;
    if (child.pid === undefined) watchdog.stdin.end();
    else watchdog.stdin.write(`${child.pid}\n`);
    child.stdin?.on('error', () => {}).end(input);
    for (const stream of [child.stdout, child.stderr] as Socket[]) {
      stream.setEncoding('utf8').unref();
      stream.on('data', (text: string) => {
        this.output = this.output.slice(-KEPT_OUTPUT_CHARS) + text;
        child.emit('output');
      });
    }
    if (meanwhile) setImmediate(meanwhile);
    this.exited = new Promise((resolve) => {
      child.on('error', (error) => {
        this.output += error.message;
        resolve(null);
      });
      child.once('exit', (status) => {
        watchdog.stdin.end('\n');
        // Its last words may still be in the pipe, which its own children can hold open for long.
        const timer = setTimeout(resolve, 200, status);
        child.once('close', () => {
          clearTimeout(timer);
          resolve(status);
        });
      });
    });
  }

  get pid(): number {
    return this.#child.pid ?? 0;
  }

  /** Whether it prints the text before it exits. From then on it no longer keeps this process alive. */
  async announces(text: string): Promise<boolean> {
    const printed = new Promise<boolean>((resolve) => {
      this.#child.on('output', () => this.output.includes(text) && resolve(true));
    });
    const announced = await Promise.race([printed, this.exited.then(() => false)]);
    this.#child.removeAllListeners('output').unref();
    return announced;
  }

  async stop(signal: NodeJS.Signals): Promise<void> {
    this.#child.kill(signal);
    this.#child.kill('SIGCONT');
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await this.exited;
    clearTimeout(timer);
  }
}
