import type { ErrorRequestHandler } from 'express';
import { InputError, messageOf, type Issue } from '../../packages/contracts/errors.js';
import { BucketAway } from '../../packages/db/core/bucket.js';
import { Conflict, DatabaseAway } from '../../packages/db/core/database.js';
import { occasionalWarning, type Logger } from '../../packages/runtime/log.js';
import { breakOff } from './readers.js';

export class ApiError extends Error {
  override readonly name = 'ApiError';
  issues?: Issue[];
  retryAfterSeconds?: number;

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    details: { issues?: Issue[]; retryAfterSeconds?: number } = {},
  ) {
    super(message);
    Object.assign(this, details);
  }
}

export const notFound = (what: string): ApiError => new ApiError(404, 'not_found', `there is no such ${what}`);

export const unavailable = (message: string): ApiError =>
  new ApiError(503, 'unavailable', message, { retryAfterSeconds: 1 });

function asApiError(error: unknown): ApiError | null {
  if (error instanceof ApiError) return error;
  if (error instanceof InputError) return new ApiError(400, 'invalid_input', error.message, { issues: error.issues });
  if (error instanceof Conflict) return new ApiError(409, 'conflict', error.message);
  if (error instanceof DatabaseAway) return unavailable('PostgreSQL is unavailable');
  if (error instanceof BucketAway) return unavailable(error.message);
  if (error instanceof URIError) return new ApiError(400, 'invalid_input', 'the path is not valid percent-encoding');
  return null;
}

const ownErrorOf = ({ code, message, issues }: ApiError): object => ({ error: { code, message, issues } });

export function answerErrors(log: Logger, bodyOf = ownErrorOf): ErrorRequestHandler {
  const warnAway = occasionalWarning(log, 'requests are refused while PostgreSQL is away');
  return (error: unknown, request, response, _next) => {
    const known = asApiError(error);
    if (error instanceof DatabaseAway) warnAway(error);
    if (response.destroyed) return log.debug({ path: request.path }, `the client left: ${messageOf(error)}`);
    if (!known) log.error({ err: error, method: request.method, path: request.path }, 'a request failed');
    if (response.headersSent) {
      if (known) log.info({ path: request.path }, `an answer was broken off: ${known.message}`);
      return breakOff(response);
    }
    const answer = known ?? new ApiError(500, 'internal', "an internal error occurred; the server's log has the cause");
    const { status, retryAfterSeconds } = answer;
    if (retryAfterSeconds) response.set('retry-after', String(retryAfterSeconds));
    if (status === 401) response.set('www-authenticate', 'Bearer');
    // A client that is still sending must be able to finish, or it may never read the answer.
    request.resume();
    response.removeHeader('content-disposition');
    response.status(status).type('json').json(bodyOf(answer));
  };
}
