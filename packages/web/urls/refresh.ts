/** A page that waits longer is meant to be read first. */
export const MAX_REFRESH_SECONDS = 10;

/** The HTML standard's "shared declarative refresh steps". Null if the content is not valid. */
export function parseRefresh(content: string): { delaySeconds: number; href: string } | null {
  const [, time, rest = ''] = /^\s*([\d.]+)(?:$|(?=[\s;,])\s*[;,]?\s*([^]*))/.exec(content) ?? [];
  if (time === undefined) return null;
  const href = rest.replace(/^url\s*=\s*/i, '');
  const quote = /^["']/.exec(href)?.[0];
  return { delaySeconds: parseInt(time, 10) || 0, href: quote ? (href.split(quote)[1] ?? '') : href };
}
