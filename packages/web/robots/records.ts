/** RFC 9309 asks crawlers to read at least 500 KiB. Lines past it are ignored. */
export const MAX_ROBOTS_BYTES = 500 * 1024;

type Field = 'user-agent' | 'allow' | 'disallow' | 'crawl-delay' | 'sitemap';

export interface RobotsRecord {
  field: Field;
  /** One character for each byte, since paths are compared as bytes. */
  value: string;
}

/** Keyed without separators, and with the misspellings whose meaning is not in doubt. */
const FIELDS = new Map<string, Field>([
  ['useragent', 'user-agent'],
  ['allow', 'allow'],
  ['disallow', 'disallow'],
  ['disalow', 'disallow'],
  ['dissallow', 'disallow'],
  ['dissalow', 'disallow'],
  ['crawldelay', 'crawl-delay'],
  ['sitemap', 'sitemap'],
]);

const NAME_AND_COLON = /^([a-z][a-z _-]{0,15})[ \t]*:/i;
const NAME_WITHOUT_COLON = /^([a-z-]+)[ \t]+(?=[^ \t]+$)/i;

/** The lines of a robots.txt that mean something, in order. */
export function readRecords(body: Uint8Array): RobotsRecord[] {
  const records: RobotsRecord[] = [];
  for (const line of linesOf(body)) {
    const content = trimBlanks(line.split('#', 1)[0] ?? '');
    const [lead = '', name = ''] = NAME_AND_COLON.exec(content) ?? NAME_WITHOUT_COLON.exec(content) ?? [];
    const field = FIELDS.get(name.toLowerCase().replace(/[ _-]/g, ''));
    if (field) records.push({ field, value: trimBlanks(content.slice(lead.length)) });
  }
  return records;
}

function linesOf(body: Uint8Array): string[] {
  const bytes = withoutUtf16(body.subarray(0, MAX_ROBOTS_BYTES));
  // Editors and templates leave part of a byte-order mark as well as a whole one.
  const lines = bytes
    .toString('latin1')
    .replace(/^(?:\xEF\xBB\xBF|\xEF\xBB|\xEF)/, '')
    .split(/[\r\n]/);
  // A rule that the limit cut short would cover more than its author meant.
  if (body.length >= MAX_ROBOTS_BYTES) lines.pop();
  return lines;
}

function withoutUtf16(body: Uint8Array): Buffer {
  if (body[0] === 0xff && body[1] === 0xfe) return Buffer.from(new TextDecoder('utf-16le').decode(body));
  if (body[0] === 0xfe && body[1] === 0xff) return Buffer.from(new TextDecoder('utf-16be').decode(body));
  return Buffer.from(body.buffer, body.byteOffset, body.byteLength);
}

/** `String.trim` would also take 0xA0, which is the last byte of letters such as "à". */
function trimBlanks(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 0x20) start += 1;
  while (end > start && text.charCodeAt(end - 1) <= 0x20) end -= 1;
  return text.slice(start, end);
}
