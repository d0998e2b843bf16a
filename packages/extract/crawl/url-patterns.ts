import type { FollowSpec } from '../../contracts/follow-spec.js';
import type { UrlTest } from '../../web/urls/globs.js';
import { spellingsOf } from '../../web/urls/spellings.js';
import { regexAt } from '../regex.js';

/**
 * Whether any of the job's regular expressions under `key` matches a URL; null if it has none. A pattern may never
 * finish, so the test is run only in a parser's thread. Throws an InputError for one that is not valid.
 */
export function compileUrlPatterns(
  follow: FollowSpec | undefined,
  key: 'includeRegex' | 'excludeRegex',
): UrlTest | null {
  const patterns = follow?.[key]?.map((source, index) => regexAt(`follow.${key}.${index}`, source));
  if (!patterns?.length) return null;
  return (url) =>
    spellingsOf(follow?.regexOn === 'url' ? url : new URL(url).pathname).some((text) =>
      patterns.some((pattern) => pattern.test(text)),
    );
}
