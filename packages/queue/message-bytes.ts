const LINE_BREAK = 0x0a;
const MARKER_CHARS = 36;

/**
 * One line of JSON. With attachments, a line with their lengths comes before it, and they follow as they are.
 * That first line is no JSON, so a service of format 1 refuses the message rather than read it without them.
 */
export function messageToBytes(message: unknown, attachments: Uint8Array[] = []): Buffer {
  const json = JSON.stringify(message ?? null);
  if (attachments.length === 0) return Buffer.from(json);
  const lengths = attachments.map(({ length }) => length).join();
  return Buffer.concat([Buffer.from(`+${lengths}\n${json}\n`), ...attachments]);
}

/** Format 1 has long strings on a second line, after a marker. Each has left that marker and its offsets in its place. */
function withLongStrings(json: string, secondLine: string): unknown {
  const [marker, strings] = [secondLine.slice(0, MARKER_CHARS), secondLine.slice(MARKER_CHARS)];
  return JSON.parse(json, (_key, value: unknown) => {
    if (typeof value !== 'string' || !value.startsWith(marker)) return value;
    const [, start, end] = value.split(':');
    return strings.slice(Number(start), Number(end));
  });
}

export function bytesToMessage(bytes: Buffer): { message: unknown; attachments: Buffer[] } {
  const firstEnd = bytes.indexOf(LINE_BREAK);
  if (firstEnd < 0) return { message: JSON.parse(bytes.toString()), attachments: [] };
  const [first, rest] = [bytes.toString('utf8', 0, firstEnd), bytes.subarray(firstEnd + 1)];
  if (!first.startsWith('+')) return { message: withLongStrings(first, rest.toString()), attachments: [] };
  let offset = rest.indexOf(LINE_BREAK) + 1;
  return {
    message: JSON.parse(rest.toString('utf8', 0, offset)),
    attachments: first.split(',').map((length) => rest.subarray(offset, (offset += Number(length)))),
  };
}
