import { messageOf, PageError, type PageErrorCode } from '../contracts/errors.js';

const RETRYABLE_CODES: PageErrorCode[] = ['timeout', 'connection', 'truncated', 'proxy'];

export interface FailureFacts {
  /** By default, what is usual for the code. */
  retryable?: boolean;
  status?: number;
  retryAfterMs?: number;
}

/** A failed request. Its message never holds a URL's path or query, a header or a body, where secrets may be. */
export class HttpError extends PageError {
  readonly retryable: boolean;
  readonly retryAfterMs: number | undefined;
  status: number | null;

  constructor(code: PageErrorCode, message: string, facts: FailureFacts = {}) {
    super(code, message);
    this.retryable = facts.retryable ?? RETRYABLE_CODES.includes(code);
    this.retryAfterMs = facts.retryAfterMs;
    this.status = facts.status ?? null;
  }
}

export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code ?? '');
}

const SOCKET_TROUBLE: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was reset',
  EPIPE: 'the connection was closed',
  UND_ERR_SOCKET: 'the connection was closed without an answer',
  EHOSTUNREACH: 'the host cannot be reached',
  ENETUNREACH: "the host's network cannot be reached",
  ETIMEDOUT: 'the host does not answer',
};

export function connectionError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  return new HttpError('connection', SOCKET_TROUBLE[codeOf(error)] ?? `the connection failed: ${messageOf(error)}`);
}

export function tooLarge(maxBytes: number): HttpError {
  return new HttpError('too_large', `the body is larger than ${maxBytes} bytes (request.maxBytes)`);
}
