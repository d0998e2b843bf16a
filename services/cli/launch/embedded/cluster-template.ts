import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { GuardedProcess, type Command } from './guarded-process.js';

type CopyOptions = Pick<Command, 'temporaryDirs' | 'meanwhile'>;

const ABANDONED_AFTER_MS = 600_000;

const remove = (dir: string): Promise<void> => rm(dir, { recursive: true, force: true });

/** `cp` keeps owners and modes, and leaves this thread free to load the services meanwhile. */
async function copyInto(
  target: string,
  sources: string[],
  { temporaryDirs, meanwhile }: CopyOptions,
): Promise<boolean> {
  const args = ['-Rp', ...sources, target];
  return (await new GuardedProcess({ file: 'cp', args, temporaryDirs, meanwhile }).exited) === 0;
}

/**
 * An untouched cluster with its password, kept in a private folder. Copying it is several times quicker than
 * `initdb`. It is only a cache: where it cannot be read or written, every start runs `initdb`.
 */
export class ClusterTemplate {
  constructor(
    private readonly dir: string,
    private readonly entries: string[],
  ) {}

  /** False, with nothing left in `serverDir`, when there is no usable template. */
  async copyTo(serverDir: string, options: CopyOptions): Promise<boolean> {
    if (!existsSync(this.dir)) return false;
    if (await copyInto(serverDir, this.#entriesIn(this.dir), options)) return true;
    await Promise.all(this.#entriesIn(serverDir).map(remove));
    await this.discard();
    return false;
  }

  /** Of several processes that save at once, the first one wins. */
  async saveFrom(serverDir: string, temporaryDirs: string[] = []): Promise<void> {
    const draft = `${this.dir}.${randomUUID()}`;
    try {
      // What else comes to be cached beside ours must stay open to its users.
      await mkdir(path.dirname(draft), { recursive: true });
      await mkdir(draft, { mode: 0o700 });
      await this.#removeAbandonedDrafts();
      if (await copyInto(draft, this.#entriesIn(serverDir), { temporaryDirs: [...temporaryDirs, draft] }))
        await rename(draft, this.dir);
    } catch {
      // A read-only install, a full disk or a lost race costs only time.
    }
    await remove(draft).catch(() => {});
  }

  async discard(): Promise<void> {
    const doomed = `${this.dir}.${randomUUID()}`;
    // Renamed first, so that nobody starts to copy half of it.
    await rename(this.dir, doomed)
      .then(() => remove(doomed))
      .catch(() => {});
  }

  #entriesIn(dir: string): string[] {
    return this.entries.map((name) => path.join(dir, name));
  }

  async #removeAbandonedDrafts(): Promise<void> {
    const parent = path.dirname(this.dir);
    for (const dir of (await readdir(parent)).map((name) => path.join(parent, name))) {
      if (dir.startsWith(`${this.dir}.`) && Date.now() - (await stat(dir)).mtimeMs > ABANDONED_AFTER_MS)
        await remove(dir);
    }
  }
}
