import { messageOf, PageError } from '../../contracts/errors.js';
import type { ConvertedDocument } from './converted.js';

const EDGE_BYTES = 1024;
const ZIP_MAGIC = 'PK\x03\x04';
/** Office wraps a file that has a password in its older container. */
const CONTAINER_MAGIC = '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1';
const ENCRYPTED_PART = Buffer.from('EncryptedPackage', 'utf16le');

/** A server's warning may stand before a PDF, but a page may also quote its first line, so then the end must agree. */
function isPdf(bytes: Buffer, start: string): boolean {
  if (/^(?:\xef\xbb\xbf|)\s*%PDF-\d/.test(start)) return true;
  return start.includes('%PDF-') && /startxref\s+\d+\s+%%EOF\s*$/.test(bytes.subarray(-EDGE_BYTES).toString('latin1'));
}

async function orDamaged<Value>(format: string, reading: Promise<Value>): Promise<Value> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof PageError) throw error;
    throw new PageError('parse', `the ${format} file is broken: ${messageOf(error)}`);
  }
}

/** Null unless its bytes show the body to be a PDF or DOCX file. Throws a PageError that says why one has no text. */
export async function convertDocument(body: Uint8Array | string): Promise<ConvertedDocument | null> {
  if (typeof body === 'string') return body.startsWith('%PDF-') ? convertDocument(Buffer.from(body, 'latin1')) : null;
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const start = bytes.toString('latin1', 0, EDGE_BYTES);
  if (start.startsWith(ZIP_MAGIC)) {
    return bytes.includes('word/') ? orDamaged('DOCX', (await import('./docx.js')).convertDocx(bytes)) : null;
  }
  if (start.startsWith(CONTAINER_MAGIC) && bytes.includes(ENCRYPTED_PART)) {
    throw new PageError('unsupported_type', 'the Office file is encrypted, and needs a password');
  }
  return isPdf(bytes, start) ? orDamaged('PDF', (await import('./pdf.js')).convertPdf(bytes)) : null;
}
