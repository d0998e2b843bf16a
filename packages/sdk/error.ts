import { messageOf, type Issue } from '../contracts/errors.js';

/** The server refused a request, or could not be reached. */
export class LonglineError extends Error {
  override readonly name = 'LonglineError';
  /** The HTTP status, or null when there was no answer. */
  readonly status: number | null;
  /** The server's code; `unreachable` when there was no answer, `bad_response` when it was not Longline's. */
  readonly code: string;
  readonly issues: Issue[];

  constructor(message: string, details: { status: number | null; code: string; issues?: Issue[]; cause?: unknown }) {
    super(message, { cause: details.cause });
    this.status = details.status;
    this.code = details.code;
    this.issues = details.issues ?? [];
  }
}

/** As much of an HTTP response as the client reads. */
export interface Reply {
  ok: boolean;
  status: number;
  url: string;
  body: AsyncIterable<Uint8Array> | null;
  text(): Promise<string>;
}

export function unreachable(origin: string, error: unknown): LonglineError {
  const reason = messageOf((error as { cause?: unknown }).cause ?? error);
  return new LonglineError(`cannot reach ${origin}: ${reason}`, { status: null, code: 'unreachable', cause: error });
}

export function badResponse(response: Reply): LonglineError {
  const message = `${new URL(response.url).origin} answered ${response.status}, but not as Longline does`;
  return new LonglineError(message, { status: response.status, code: 'bad_response' });
}

export async function refusal(response: Reply): Promise<LonglineError> {
  const body = (await response
    .text()
    .then(JSON.parse)
    .catch(() => null)) as {
    error?: { code?: string; message?: string; issues?: Issue[] };
  } | null;
  const { code, message, issues } = body?.error ?? {};
  if (!code || !message) return badResponse(response);
  return new LonglineError(message, { status: response.status, code, issues });
}
