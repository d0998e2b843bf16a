import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

export interface DecodeOptions {
  contentType?: string | null;
  kind: 'html' | 'xml' | 'json' | 'text';
  override?: string | null;
}

export function canonicalEncoding(label: string): string | null {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return null;
  }
}

export function decodeBody(bytes: Uint8Array, options: DecodeOptions): { text: string; encoding: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const declared = (text: string) => /(?:charset|encoding)=["']?([\w-]+)/i.exec(text)?.[1] ?? '';
  const encoding =
    canonicalEncoding(options.override ?? '') ??
    canonicalEncoding(declared(options.contentType ?? '')) ??
    canonicalEncoding(declared(buffer.toString('latin1', 0, 1024))) ??
    (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const text = encoding === 'windows-1252' ? iconv.decode(buffer, encoding) : new TextDecoder(encoding).decode(bytes);
  return { text, encoding };
}
