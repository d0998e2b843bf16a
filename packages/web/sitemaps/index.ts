import { constants, gunzipSync } from 'node:zlib';
import { messageOf, PageError } from '../../contracts/errors.js';
import { decodeBody } from '../charsets/decode.js';
import { SitemapEntries, type Sitemap } from './entries.js';
import { readXmlSitemap } from './xml.js';

export type { Sitemap };

/** After unpacking. The protocol allows 50 MiB, and generators overshoot a little. */
export const MAX_SITEMAP_BYTES = 64 * 1024 * 1024;

/** Servers gzip `.gz` files a second time without saying so. */
const MAX_GZIP_LAYERS = 2;

const FORMATS = 'a urlset, a sitemap index, an RSS or Atom feed, or one URL on each line';

/** Reads a sitemap of any format, told by its content. Throws a `PageError` for what is no sitemap. */
export function parseSitemap(
  body: Uint8Array,
  url: string,
  contentType: string | null,
  { brokeOff = false } = {},
): Sitemap {
  const entries = new SitemapEntries(url);
  if (brokeOff) entries.cutOff = 'its download broke off';
  const bytes = unpack(body, entries);
  // The charset in the header of a packed file is the server's default and says nothing of what is inside.
  const { text } = decodeBody(bytes, { kind: 'xml', contentType: bytes === body ? contentType : null });
  // The last line of a list that is cut off may be half a URL.
  const wholeLines = entries.cutOff ? text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'), 0)) : text;
  if (!readXmlSitemap(text, entries) && (wholeLines || !entries.cutOff)) readTextSitemap(wholeLines, entries);
  return entries.toSitemap();
}

/** Data that ends early gives what it has. */
function gunzip(bytes: Uint8Array, entries: SitemapEntries): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_SITEMAP_BYTES });
  } catch (error) {
    if ((error as { code?: string }).code !== 'Z_BUF_ERROR') throw error;
    entries.cutOff ??= 'its gzip data ends early';
    return gunzipSync(bytes, { maxOutputLength: MAX_SITEMAP_BYTES, finishFlush: constants.Z_SYNC_FLUSH });
  }
}

function unpack(body: Uint8Array, entries: SitemapEntries): Uint8Array {
  const tooLarge = () => new PageError('too_large', `the sitemap is over ${MAX_SITEMAP_BYTES / 2 ** 20} MiB unpacked`);
  let bytes = body;
  for (let layer = 0; layer < MAX_GZIP_LAYERS && bytes[0] === 0x1f && bytes[1] === 0x8b; layer += 1) {
    try {
      bytes = gunzip(bytes, entries);
    } catch (error) {
      if ((error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
      throw new PageError('parse', `the sitemap's gzip data is damaged: ${messageOf(error)}`);
    }
  }
  if (bytes.length > MAX_SITEMAP_BYTES) throw tooLarge();
  return bytes;
}

function readTextSitemap(text: string, entries: SitemapEntries): void {
  const refusal = (what: string) => new PageError('parse', `not a sitemap: ${what}; expected ${FORMATS}`);
  const start = text.trimStart();
  if (!start) throw refusal('the file is empty');
  if (/<(?:!doctype html|html|head|body)[\s>]/i.test(start.slice(0, 4096))) throw refusal('this is an HTML page');
  if (start.startsWith('<')) throw refusal('this is another kind of markup');
  for (const [row] of text.matchAll(/[^\r\n]+/g)) {
    const line = row.trim();
    if (/^https?:\/\//i.test(line)) entries.add('pages', line.split('\t', 1)[0] ?? line);
    else if (line && !line.startsWith('#')) entries.skip(line);
  }
  if (entries.isEmpty) throw refusal('no line is an http(s) URL');
}
