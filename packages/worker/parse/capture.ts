// What the stores keep of a response beside its data. Zlib and Web Crypto do the work off this thread.
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, gzip } from 'node:zlib';
import { packedBodyOf } from '../../contracts/bodies.js';
import type { Capture, PackedContent, ParsedPage, ParsePlan, ResponsePage } from '../../contracts/work.js';
import { MAX_BODY_BYTES } from '../../web/content-coding.js';

const gzipAsync = promisify(gzip);
const UNPACKERS = { gzip: promisify(gunzip), br: promisify(brotliDecompress) };

async function contentOf(decoded: Buffer, packed: Buffer, coding: PackedContent['coding']): Promise<PackedContent> {
  const hash = Buffer.from(await crypto.subtle.digest('SHA-256', new Uint8Array(decoded))).toString('hex');
  return { hash, coding, bytes: decoded.length, base64: packed.toString('base64') };
}

/** Undefined for a body that is damaged, which the parser reports. */
async function packBody(page: ResponsePage): Promise<PackedContent | undefined> {
  const [sent, { coding }] = [packedBodyOf(page), page];
  if (coding === 'identity') return contentOf(sent, await gzipAsync(sent), 'gzip');
  const decoded = await UNPACKERS[coding](sent, { maxOutputLength: MAX_BODY_BYTES }).catch(() => undefined);
  return decoded && contentOf(decoded, sent, coding);
}

/** A page whose extraction failed is captured too: it is the one that its owner will want to read again. */
export async function withCapture(plan: ParsePlan, response: ResponsePage, parsed: ParsedPage): Promise<ParsedPage> {
  const keepsBody = plan.keepBody || (parsed.kind === 'data' && parsed.isDownload);
  const isWanted = keepsBody || plan.keepHeaders || response.screenshot;
  if (!isWanted || response.isSitemap || (parsed.kind !== 'data' && parsed.kind !== 'failure')) return parsed;
  const capture: Capture = { headers: response.headers };
  if (keepsBody && response.status !== 304) capture.body = await packBody(response);
  const png = Buffer.from(response.screenshot ?? '', 'base64');
  if (png.length > 0) capture.screenshot = await contentOf(png, png, 'identity');
  return { ...parsed, capture };
}
