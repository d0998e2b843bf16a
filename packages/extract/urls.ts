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
