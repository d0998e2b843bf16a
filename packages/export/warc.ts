import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import { VERSION } from '../contracts/version.js';
import type { KeptPage, KeptResponse } from '../contracts/kept-page.js';
import { unpackBody } from '../web/content-coding.js';

type Field = [name: string, value: string];

/** These describe the bytes as they travelled, and the record holds them decoded. */
const FRAMING_HEADERS = new Set(['content-encoding', 'content-length', 'transfer-encoding']);
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** A site's header must not be able to end its line, and so forge a field or a record. */
const fieldLines = (fields: Field[]): string =>
  fields.map(([name, value]) => `${name}: ${value.replace(/[^\t -~\x80-\xff]/g, ' ')}\r\n`).join('');

function record(type: string, date: string, fields: Field[], block: Buffer[]): Buffer {
  const length = block.reduce((sum, part) => sum + part.length, 0);
  const head = fieldLines([
    ['WARC-Type', type],
    ['WARC-Record-ID', `<urn:uuid:${randomUUID()}>`],
    ['WARC-Date', date],
    ...fields,
    ['Content-Length', String(length)],
  ]);
  return Buffer.concat([Buffer.from(`WARC/1.1\r\n${head}\r\n`), ...block, Buffer.from('\r\n\r\n')]);
}

function httpHead({ status, headers }: KeptResponse, bodyBytes: number): Buffer {
  const own = Object.entries(headers).filter(([name]) => HEADER_NAME.test(name) && !FRAMING_HEADERS.has(name));
  const lines = fieldLines([...own, ['content-length', String(bodyBytes)]]);
  return Buffer.from(`HTTP/1.1 ${status ?? 200} ${STATUS_CODES[status ?? 200] ?? ''}\r\n${lines}\r\n`, 'latin1');
}

function pageRecord({ response, content }: KeptPage): Buffer {
  const body = unpackBody(Buffer.from(content.base64, 'base64'), content.coding);
  const fields = (contentType: string): Field[] => [
    ['WARC-Target-URI', response.finalUrl],
    ['WARC-Payload-Digest', `sha256:${content.hash}`],
    ['Content-Type', contentType],
  ];
  // No server sent a rendered document, so it cannot stand as a response.
  if (response.rendered) {
    return record('resource', response.fetchedAt, fields(response.headers['content-type'] ?? 'text/html'), [body]);
  }
  const block = [httpHead(response, body.length), body];
  return record('response', response.fetchedAt, fields('application/http;msgtype=response'), block);
}

/** Kept bodies as WARC 1.1: a record about the file, then one for each page. */
export async function* warcChunks(jobId: string, pages: AsyncIterable<KeptPage>): AsyncIterable<Buffer> {
  const about = fieldLines([
    ['software', `Longline/${VERSION}`],
    ['format', 'WARC File Format 1.1'],
    ['isPartOf', jobId],
  ]);
  const fields: Field[] = [['Content-Type', 'application/warc-fields']];
  yield record('warcinfo', new Date().toISOString(), fields, [Buffer.from(about)]);
  for await (const page of pages) yield pageRecord(page);
}
