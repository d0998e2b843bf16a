import { constants } from 'node:os';
import { InputError, type Issue } from '../../../packages/contracts/errors.js';
import type { Job } from '../../../packages/contracts/job.js';
import { note } from './terminal.js';

const FAILED = 1;
const WRONG_USE = 2;
/** What the server answers to a request that the user has to correct. */
const WRONG_USE_STATUSES = [400, 404, 409, 413];

/** Tells of an error, a line for each of its faults, and sets the exit status to suit it. */
export function reportFailure(error: unknown): void {
  const { name, message, code, status, exitCode, stack, issues } = Object(error) as Record<string, unknown>;
  // By its code, since bundling may rename the class.
  if (String(code).startsWith('commander.')) {
    process.exitCode = exitCode === 0 ? 0 : WRONG_USE;
    return;
  }
  if (name === 'AbortError' && process.exitCode) return;
  const advice =
    status === 401
      ? ' (set LONGLINE_API_KEY)'
      : code === 'unreachable'
        ? ' (start a server with "longline up", or set LONGLINE_URL)'
        : '';
  const faults = Array.isArray(issues) && issues.length > 1 ? (issues as Issue[]) : [];
  for (const fault of faults) note(`longline: ${new InputError([fault]).message}`);
  if (faults.length === 0) note(`longline: ${String(message || code || error)}${advice}`);
  if (process.env.LOG_LEVEL === 'debug') String(stack).split('\n').forEach(note);
  process.exitCode = name === 'InputError' || WRONG_USE_STATUSES.includes(status as number) ? WRONG_USE : FAILED;
}

export function failUnlessAnySucceeded(job: Job): void {
  if (job.counts.succeeded === 0) process.exitCode ||= FAILED;
}

/** Turns the first request to stop into an abort, so that the command can tidy up. A later Ctrl-C ends it at once. */
export function abortOnInterrupt(): AbortSignal {
  const controller = new AbortController();
  let firstAt = Infinity;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      process.exitCode = 128 + constants.signals[signal];
      // Under npm one Ctrl-C arrives twice: from the terminal, and passed on by npm.
      if (signal === 'SIGINT' && Date.now() - firstAt > 1000) process.exit();
      firstAt = Math.min(firstAt, Date.now());
      controller.abort();
    });
  }
  return controller.signal;
}
