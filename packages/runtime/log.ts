import { destination, multistream, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import { messageOf } from '../contracts/errors.js';

export type { Logger };

/** `warnings` also gets each line of level `warn` or above. */
export function createLogger(level: string, warnings?: DestinationStream): Logger {
  const stderr = destination({ fd: 2, sync: true });
  return pino(
    {
      level,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // Drivers hang connection settings and query values on their errors, so only these parts are logged.
      serializers: {
        err: (error: NodeJS.ErrnoException) => ({ message: messageOf(error), code: error.code, stack: error.stack }),
      },
    },
    warnings
      ? multistream([
          { level: 'trace', stream: stderr },
          { level: 'warn', stream: warnings },
        ])
      : stderr,
  );
}

const REPEAT_AFTER_MS = 10_000;

/** A warning for a fault that recurs many times a second while a server is away. */
export function occasionalWarning(log: Logger, message: string): (error: unknown) => void {
  let lastAt = -Infinity;
  return (error) => {
    if (performance.now() - lastAt < REPEAT_AFTER_MS) return;
    lastAt = performance.now();
    log.warn({ err: error }, message);
  };
}
