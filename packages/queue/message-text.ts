import { randomUUID } from 'node:crypto';

const LONG_STRING_CHARS = 4_096;
const MARKER_CHARS = 36;

const isLongAscii = (value: unknown): value is string =>
  typeof value === 'string' && value.length >= LONG_STRING_CHARS && Buffer.byteLength(value) === value.length;

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/**
 * A message as one line of JSON. Long ASCII strings, such as bodies in base64, follow it unescaped on a second
 * line, because copying them is many times quicker than writing and parsing them as JSON. Each leaves in its place
 * a random marker, which no scraped text can foresee, and its position.
 */
export function messageToText(message: unknown): string {
  const marker = randomUUID();
  let tail = '';
  const json = JSON.stringify(message ?? null, (_key, value: unknown) => {
    if (!isLongAscii(value)) return value;
    tail += value;
    return `${marker}:${tail.length - value.length}:${tail.length}`;
  });
  if (tail === '') return json;
  // One character beyond ASCII would put the whole text on the slow path of encoding and decoding UTF-8.
  // Passing through a buffer makes V8 hold the escaped JSON in single bytes too.
  const asciiJson = Buffer.from(json.replace(/[\u0080-\uffff]/g, escapeUnit)).toString();
  return `${asciiJson}\n${marker}${tail}`;
}

export function textToMessage(text: string): unknown {
  const jsonEnd = text.indexOf('\n');
  if (jsonEnd < 0) return JSON.parse(text);
  const marker = text.slice(jsonEnd + 1, jsonEnd + 1 + MARKER_CHARS);
  const tail = text.slice(jsonEnd + 1 + MARKER_CHARS);
  return JSON.parse(text.slice(0, jsonEnd), (_key, value: unknown) => {
    if (typeof value !== 'string' || !value.startsWith(marker)) return value;
    const [, start, end] = value.split(':');
    return tail.slice(Number(start), Number(end));
  });
}
