const LINE_BREAK = 0x0a;
const MARKER_CHARS = 36;

/** One line of JSON. Attachments follow as they are, after a line with their lengths. */
export function messageToBytes(message: unknown, attachments: Uint8Array[] = []): Buffer {
  const json = JSON.stringify(message ?? null);
  if (attachments.length === 0) return Buffer.from(json);
  const lengths = JSON.stringify(attachments.map(({ length }) => length));
  return Buffer.concat([Buffer.from(json), Buffer.from(`\n${lengths}\n`), ...attachments]);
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
  const jsonEnd = bytes.indexOf(LINE_BREAK);
  if (jsonEnd < 0) return { message: JSON.parse(bytes.toString()), attachments: [] };
  const [json, rest] = [bytes.toString('utf8', 0, jsonEnd), bytes.subarray(jsonEnd + 1)];
  if (rest.toString('latin1', 0, 1) !== '[')
    return { message: withLongStrings(json, rest.toString()), attachments: [] };
  let offset = rest.indexOf(LINE_BREAK) + 1;
  const lengths = JSON.parse(rest.toString('latin1', 0, offset)) as number[];
  return { message: JSON.parse(json), attachments: lengths.map((length) => rest.subarray(offset, (offset += length))) };
}
