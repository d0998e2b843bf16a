import type { RobotsPolicy } from './policy.js';
import { spellPath } from './spelling.js';

/** The longest rule that matches decides, and `Allow` wins a tie. `/robots.txt` itself is always allowed. */
export function isAllowed(policy: RobotsPolicy, url: Pick<URL, 'href' | 'pathname' | 'search'>): boolean {
  if (policy.rules.length === 0 || (url.pathname === '/robots.txt' && !url.search)) return true;
  // `search` hides the question mark of an empty query, which is sent all the same.
  const query = url.search || (url.href.split('#', 1)[0]?.endsWith('?') ? '?' : '');
  const [kept, plain] = spellPath(url.pathname + query);
  let allowed = true;
  let longest = 0;
  for (const [allow, pattern] of policy.rules) {
    if (pattern.length < longest || (pattern.length === longest && allowed)) continue;
    if (matches(pattern, plain) || (kept !== plain && matches(pattern, kept))) {
      allowed = allow;
      longest = pattern.length;
    }
  }
  return allowed;
}

/** Each stretch between wildcards takes its earliest place, which is never worse than a later one: no backtracking. */
function matches(pattern: string, path: string): boolean {
  const anchored = pattern.endsWith('$');
  const glob = anchored ? pattern.slice(0, -1) : pattern;
  let star = glob.indexOf('*');
  if (star < 0) return anchored ? path === glob : path.startsWith(glob);
  if (!path.startsWith(glob.slice(0, star))) return false;
  let position = star;
  for (let next = glob.indexOf('*', star + 1); next >= 0; next = glob.indexOf('*', star + 1)) {
    const found = path.indexOf(glob.slice(star + 1, next), position);
    if (found < 0) return false;
    position = found + next - star - 1;
    star = next;
  }
  const tail = glob.slice(star + 1);
  return anchored ? path.length - tail.length >= position && path.endsWith(tail) : path.includes(tail, position);
}
