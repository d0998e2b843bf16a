export type BodyKind = 'html' | 'xml' | 'json' | 'text';

const SAMPLE_BYTES = 2048;
/** Formats whose first bytes could pass for text. */
const MAGIC = /^(?:%PDF-\d|GIF8[79]a|.PNG\r\n|\xff\xd8\xff|RIFF[^]{4}(?:WEBP|WAVE|AVI )|OggS\0|wOF[F2][\0O])/;
const HTML_ROOT = /^<(?:!doctype\s+html|html[\s>])/i;
const HTML_TAGS = new Set(
  `a abbr address area article aside audio b base bdi bdo big blockquote body br button canvas caption center cite code
  col colgroup dd del details dfn dialog div dl dt em embed fieldset figcaption figure font footer form frame frameset h1
  h2 h3 h4 h5 h6 head header hgroup hr i iframe img input ins kbd label legend li link main map mark marquee math menu
  meta meter nav noscript object ol optgroup option p picture pre progress q ruby s samp script section select small
  source span strike strong style sub summary sup svg table tbody td template textarea tfoot th thead time title tr tt u
  ul var video`.split(/\s+/),
);
/** JSON, or JSON behind a guard line or in a JSONP call. */
const JSON_START = /^(?:[[{]|\)\]\}'|(?:while ?\(1\)|for ?\(;;\));|(?:\/\*\*\/ ?|)[\w$.]+\(\s*[[{])/;
const FEED_ROOT = /^<(?:rss|feed|rdf:RDF|urlset|sitemapindex|opml)[\s>]/;

/** The start of the body, one character a byte, or a code unit where a mark says it is UTF-16. */
function sampleOf(body: Uint8Array | string): string {
  if (typeof body === 'string') return body.slice(0, SAMPLE_BYTES);
  const bytes = Buffer.from(body.subarray(0, SAMPLE_BYTES));
  const sample = bytes.toString('latin1');
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  if (/^(?:\xff\xfe|[<[{]\0[^\0]\0)/.test(sample)) return units.toString('utf16le');
  if (/^(?:\xfe\xff|\0[<[{]\0[^\0])/.test(sample)) return units.swap16().toString('utf16le');
  return sample.replace(/^\xef\xbb\xbf/, '');
}

function countControls(sample: string): number {
  let count = 0;
  for (let index = 0; index < sample.length; index++) {
    const code = sample.charCodeAt(index);
    // Escape is text in ISO-2022-JP.
    if (code < 9 || (code > 13 && code < 32 && code !== 27)) count++;
  }
  return count;
}

function declaredKind(mediaType: string): BodyKind | null {
  if (mediaType === 'text/html' || mediaType === 'application/xhtml+xml') return 'html';
  if (/[/+]xml$/.test(mediaType)) return 'xml';
  return /[/+-](?:nd)?jsonl?$/.test(mediaType) ? 'json' : null;
}

export function mediaTypeOf(contentType: string | null): string {
  return (contentType?.split(/[;,]/, 1)[0] ?? '').trim().toLowerCase();
}

/**
 * What a body is. Its first bytes count for more than its content type, which servers often get wrong.
 * "json" is a proposal where the type does not say so too: it holds only if the body parses.
 * `expectsXml` settles markup that could be either XML or a fragment of HTML.
 */
export function sniffKind(
  body: Uint8Array | string,
  contentType: string | null,
  expectsXml = false,
): BodyKind | 'binary' {
  const mediaType = mediaTypeOf(contentType);
  const declared = declaredKind(mediaType);
  const sample = sampleOf(body);
  const start = sample.trimStart();
  const isText = start.startsWith('<') || /utf-16/i.test(contentType ?? '');
  const controls = isText ? 0 : countControls(sample);
  if (MAGIC.test(sample) || (controls > 1 && controls > sample.length / 50)) return 'binary';

  if (JSON_START.test(start)) return 'json';
  if (!start.startsWith('<')) {
    if (declared) return declared;
    if (/^(?:image|audio|video|font)\//.test(mediaType) && controls > 0) return 'binary';
    return /<(?:!doctype html|html|body)[\s>]/i.test(start) || (!mediaType && /<\/\w+>|<br\b/i.test(start))
      ? 'html'
      : 'text';
  }
  const root = start.replace(/<\?[^>]*>\s*|<!--[^]*?-->\s*/gy, '');
  if (HTML_ROOT.test(root))
    return declared === 'xml' && !root.includes('/1999/xhtml') && !/^<!/.test(root) ? 'xml' : 'html';
  if (declared === 'xml' || FEED_ROOT.test(root)) return 'xml';
  const name = /^<([^\s/>]*)/.exec(root)?.[1]?.toLowerCase() ?? '';
  const mayBeHtml = !root || HTML_TAGS.has(name);
  if (start.startsWith('<?xml')) return declared === 'html' && mayBeHtml ? 'html' : 'xml';
  if (declared === 'html') return 'html';
  // A hyphen is in the name of every custom element, and of a comment too long for the sample.
  return !expectsXml && (mayBeHtml || name.includes('-')) ? 'html' : 'xml';
}
