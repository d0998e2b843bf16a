import iconv from 'iconv-lite';

/** On a page in a legacy encoding, a browser sends a link's query in that encoding, and servers count on it. */
function encodeQuery(href: string, encoding: string): string {
  const [, before, query, after] = /^([^?#]*\?)([^#]*)(.*)$/s.exec(href) ?? [];
  if (!query || !iconv.encodingExists(encoding)) return href;
  const encoded = query.replace(/[^\p{ASCII}]/gu, (character) => {
    const bytes = iconv.encode(character, encoding);
    if (bytes[0] === 0x3f) return `%26%23${character.codePointAt(0)}%3B`;
    const escape = (byte: number): string =>
      byte < 0x7f ? String.fromCharCode(byte) : `%${byte.toString(16).toUpperCase()}`;
    return [...bytes].map(escape).join('');
  });
  return `${before}${encoded}${after}`;
}

/** Resolves a reference as a browser does on a page in `encoding`. Null if it is no URL. */
export function resolveUrl(href: string, baseUrl: string, encoding = 'utf-8'): URL | null {
  const reference = encoding.startsWith('utf-') || !href.includes('?') ? href : encodeQuery(href, encoding);
  try {
    return new URL(reference, baseUrl || undefined);
  } catch {
    return null;
  }
}

/** An absolute http(s) URL without fragment or credentials, or null. */
export function fetchableUrl(href: string, baseUrl: string, encoding?: string): string | null {
  const url = resolveUrl(href, baseUrl, encoding);
  if (!url || (url.protocol !== 'http:' && url.protocol !== 'https:')) return null;
  if (url.username || url.password) url.username = url.password = '';
  const fragmentStart = url.href.indexOf('#');
  return fragmentStart < 0 ? url.href : url.href.slice(0, fragmentStart);
}

/** A path and query with nothing that the URL parser would escape or resolve. */
const PLAIN_PATH = /^[\w\-.~/%+,=@!$&()*;:?]*$/;
const DOT_SEGMENT = /(?:^|\/)(?:\.|%2e){1,2}(?:[/?]|$)/i;
/** A host that needs no folding or mapping, and cannot be read as a number. */
const PLAIN_ORIGIN = /^https?:\/\/(?![^/]*xn--)[a-z\d.-]*\.[a-z]{2,}(?=\/)/;

/**
 * Gives what `fetchableUrl` gives, for the links of one page. Nearly all links are plain, and joining those as strings
 * takes a fraction of the URL parser's time.
 */
export function linkResolver(baseUrl: string, encoding: string): (href: string) => string | null {
  const folder = fetchableUrl('.', baseUrl);
  if (!folder) return (href) => fetchableUrl(href, baseUrl, encoding);
  const originLength = folder.indexOf('/', 'https://'.length);

  function join(href: string): string | null {
    let start = folder!;
    let path = href;
    if (href.startsWith('/')) {
      if (href.startsWith('//')) return null;
      start = start.slice(0, originLength);
    } else if (href.includes(':')) {
      start = PLAIN_ORIGIN.exec(href)?.[0] ?? '';
      path = href.slice(start.length);
    } else if (!href || href.startsWith('?')) {
      return null;
    }
    for (; start && path.startsWith('../'); path = path.slice(3)) {
      start = start.slice(0, Math.max(originLength, start.lastIndexOf('/', start.length - 2)) + 1);
    }
    return start && PLAIN_PATH.test(path) && !DOT_SEGMENT.test(path) ? start + path : null;
  }

  return (href) => join(href) ?? fetchableUrl(href, baseUrl, encoding);
}
