import type { z } from 'zod';
import { plainMessage, unknownKeyMessage } from './plain-issues.js';

/** Why a URL has no data. Codes are public: add to them, never rename one. */
export const PAGE_ERROR_CODES = [
  'http_status',
  'timeout',
  'dns',
  'connection',
  'tls',
  'protocol',
  'truncated',
  'too_large',
  'too_many_redirects',
  'blocked_address',
  'proxy',
  'robots',
  'duplicate',
  'out_of_scope',
  'auth',
  'parse',
  'unsupported_type',
  'required_field',
  'render',
  'worker_lost',
  'cancelled',
  'gone',
  'past_end',
  'blocked',
  'plugin',
  'listed',
] as const;

export type PageErrorCode = (typeof PAGE_ERROR_CODES)[number];

/** One page cannot be read. It becomes that page's result and never stops the job. */
export class PageError extends Error {
  override readonly name = 'PageError';

  constructor(
    readonly code: PageErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export interface Issue {
  /** Dotted, such as `extract.fields.price.css`. */
  path: string;
  message: string;
}

/** Input that a user must correct: a 400 from the API, exit status 2 on the command line. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly issues: Issue[]) {
    const shown = issues.slice(0, 3).map(({ path, message }) => (path ? `${path}: ${message}` : message));
    super(shown.join('; ') + (issues.length > 3 ? `; and ${issues.length - 3} more` : ''));
  }

  static at(path: string, message: string): InputError {
    return new InputError([{ path, message }]);
  }
}

export function messageOf(error: unknown): string {
  const { message, code } = (error ?? {}) as { message?: unknown; code?: unknown };
  return String(message || code || error);
}

const MAX_ISSUES = 50;

export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const parsed = schema.safeParse(input, { error: plainMessage });
  if (parsed.success) return parsed.data;
  const issues = parsed.error.issues.slice(0, MAX_ISSUES).flatMap((issue) => describeIssue(schema, issue, []));
  throw new InputError(withoutEchoes(issues.slice(0, MAX_ISSUES)));
}

/** A key that was misspelled is not also told as missing. */
function withoutEchoes(issues: Issue[]): Issue[] {
  const meant = issues.flatMap(({ path, message }) => {
    const name = /^unknown key; did you mean "(\w+)"\?$/.exec(message)?.[1];
    return name ? path.replace(/[^.]*$/, name) : [];
  });
  return issues.filter(({ path }) => !meant.includes(path));
}

function describeIssue(root: z.ZodType, issue: z.core.$ZodIssue, parent: PropertyKey[]): Issue[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    return issue.keys
      .slice(0, MAX_ISSUES)
      .map((key) => ({ path: [...path, key].join('.'), message: unknownKeyMessage(root, path, key) }));
  }
  if (issue.code === 'invalid_union') {
    // Zod blames every branch. The one the user meant is the nearest of those that accepted the value's type.
    const [nearest] = issue.errors
      .filter((branch) => !branch.some((inner) => inner.code === 'invalid_type' && inner.path.length === 0))
      .sort((a, b) => a.length - b.length);
    if (nearest) return nearest.flatMap((inner) => describeIssue(root, inner, path));
  }
  const message = issue.code === 'invalid_key' ? (issue.issues[0]?.message ?? issue.message) : issue.message;
  return [{ path: path.join('.'), message }];
}
