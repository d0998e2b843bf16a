import { normalizeEncoding } from '@exodus/bytes/encoding.js';

/** How far into a document browsers look for a declaration before they start to parse it. */
export const PRESCAN_BYTES = 1024;

const QUOTED_OR_CHARSET = /"[^"]*"|[;,\s]charset\s*=\s*["']?([^\s"';,]+)/gi;
const XML_DECLARATION = /<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']/i;

/** The Encoding Standard's name for a label, in lower case: `latin1` is `windows-1252`. Null for an unknown label. */
export function canonicalEncoding(label: string): string | null {
  return label ? normalizeEncoding(label) : null;
}

/** The first charset in a `Content-Type` value that names an encoding. */
export function headerEncoding(contentType: string): string | null {
  for (const [, label = ''] of contentType.matchAll(QUOTED_OR_CHARSET)) {
    const encoding = canonicalEncoding(label);
    if (encoding) return encoding;
  }
  return null;
}

/** For a label inside the document. It was read as ASCII, so a claim of UTF-16 cannot be true. */
export function inlineEncoding(label: string): string | null {
  const encoding = canonicalEncoding(label);
  if (encoding === 'x-user-defined') return 'windows-1252';
  return encoding?.startsWith('utf-16') ? 'utf-8' : encoding;
}

/** The declaration need not come first: scripts print blank lines and warnings before it. */
export function xmlEncoding(bytes: Buffer): string | null {
  return inlineEncoding(XML_DECLARATION.exec(bytes.toString('latin1', 0, PRESCAN_BYTES))?.[1] ?? '');
}
