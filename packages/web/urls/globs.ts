import picomatch from 'picomatch';
import { spellingsOf } from './spellings.js';

export type UrlTest = (url: string) => boolean;

const STARTS_WITH_SCHEME = /^(?:https?\*?|\*|\{[a-z,]+\}):\/\//i;

/** Whether any glob matches a text, as it is sent or as a person would write it. */
function matcherOf(globs: string[], nocase: boolean): ((text: string) => boolean) | null {
  if (globs.length === 0) return null;
  const matches = picomatch(globs, { dot: true, windows: false, nocase });
  return (text) => spellingsOf(text).some((spelling) => matches(spelling));
}

/** Globs match a URL's path; those with `=` or `?` also its path and query; those with a scheme the whole URL. */
export function matchesAnyGlob(globs: string[], { anyCase = false } = {}): UrlTest {
  if (globs.length === 0) return () => false;
  const rooted = globs
    .filter((glob) => !STARTS_WITH_SCHEME.test(glob))
    // `*.pdf` means such a file in any folder, as it does in .gitignore.
    .map((glob) => (glob.startsWith('/') || glob.startsWith('**') ? glob : `**/${glob}`));
  const matcher = (some: string[]): ReturnType<typeof matcherOf> => matcherOf(some, anyCase);
  const onPath = matcher(rooted);
  const onQuery = matcher(rooted.filter((glob) => /[=?]/.test(glob)));
  const onWhole = matcher(globs.filter((glob) => STARTS_WITH_SCHEME.test(glob)));
  const matches: UrlTest = (url) => {
    const { origin, pathname, search, hash } = new URL(url);
    if (hash && matchesRoute(origin, pathname, hash)) return true;
    if (onPath?.(pathname) || onWhole?.(origin + pathname)) return true;
    // A slash in a query parts no folders, so `*` has to pass it.
    const queries = search ? new Set([search, search.replaceAll('/', '%2F')]) : [];
    return [...queries].some((query) => onQuery?.(pathname + query) || onWhole?.(origin + pathname + query));
  };
  /** A hash route is tried as it stands in the URL, and as a path of its own. */
  const matchesRoute = (origin: string, pathname: string, hash: string): boolean => {
    const [route = ''] = hash.split('?', 1);
    const asPath = hash.replace(/^#!?\/*/, '/').split('#', 1)[0];
    return Boolean(onPath?.(pathname + route) || onWhole?.(origin + pathname + route)) || matches(origin + asPath);
  };
  return matches;
}
