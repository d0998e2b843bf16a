/** `JSON.stringify` recurses, so a value that nests without end could be read here but never stored. */
const MAX_DEPTH = 200;

const ESCAPED_CHARACTER = /\\u[\da-fA-F]{4}|\\[^]|[^ -\uffff]|"/g;

/** Where the string that opens at `start` closes, or -1. */
function closingQuote(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === text[start]) return at;
  }
  return -1;
}

/** A string's body as JSON wants it: control characters and quotes escaped, unknown escapes resolved. */
function repairString(body: string): string {
  const repaired = body.replace(ESCAPED_CHARACTER, (found) => {
    if (found.length === 6 || /^\\["\\/bfnrt]$/.test(found)) return found;
    return JSON.stringify(found === "\\'" ? "'" : found).slice(1, -1);
  });
  return `"${repaired}"`;
}

/** Where the script comment that opens at `start` ends; `start` itself when none opens there. */
function commentEnd(text: string, start: number): number {
  const closer = text.startsWith('//', start) ? '\n' : text.startsWith('/*', start) ? '*/' : null;
  if (!closer) return start;
  const end = text.indexOf(closer, start + 2);
  return end < 0 ? text.length : end + closer.length;
}

/** Rewrites the bracketed value at `start` as strict JSON. `json` is null when it never closes or nests too deep. */
function readBracketed(text: string, start: number): { json: string | null; end: number } {
  const word = /[\w$@.+-]+/y;
  const parts: string[] = [];
  let depth = 0;
  let deepest = 0;
  for (let at = start; at < text.length;) {
    const character = text[at]!;
    let next = at + 1;
    word.lastIndex = at;
    if (character === '"' || character === "'") {
      next = closingQuote(text, at) + 1;
      if (next === 0) break;
      parts.push(repairString(text.slice(at + 1, next - 1)));
    } else if (character === '/' && commentEnd(text, at) > at) {
      next = commentEnd(text, at);
    } else if (character === '{' || character === '[') {
      deepest = Math.max(deepest, ++depth);
      parts.push(character);
    } else if (character === '}' || character === ']') {
      if (parts.at(-1) === ',') parts.pop();
      parts.push(character);
      if (--depth === 0) return { json: deepest > MAX_DEPTH ? null : parts.join(''), end: next };
    } else if (character === ':') {
      if (/^[\w$@]/.test(parts.at(-1)!)) parts.push(`"${parts.pop()}"`);
      parts.push(character);
    } else if (word.test(text)) {
      next = word.lastIndex;
      // The space keeps `[1 2]` from being read as twelve.
      if (/^[\w$@.+-]/.test(parts.at(-1)!)) parts.push(' ');
      parts.push(text.slice(at, next));
    } else if (/\S/.test(character)) {
      parts.push(character);
    }
    at = next;
  }
  return { json: null, end: text.length };
}

function parseOrUndefined(json: string | null): unknown {
  try {
    return json === null ? undefined : JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** A thrown parse error is slow, so a text of nothing but broken brackets is given up on. */
const MAX_BROKEN_VALUES = 20;

/**
 * The objects and arrays in a text, whatever stands round them. It forgives what hand-written JSON gets wrong: trailing
 * commas, script comments, single quotes, bare keys, line breaks and unknown escapes in strings.
 */
export function findJsonValues(text: string): { values: unknown[]; broken: number } {
  const opening = /[{[]/g;
  const values: unknown[] = [];
  let broken = 0;
  for (let found = opening.exec(text); found && broken < MAX_BROKEN_VALUES; found = opening.exec(text)) {
    const { json, end } = readBracketed(text, found.index);
    const value = parseOrUndefined(json);
    if (value === undefined) broken++;
    else values.push(value);
    opening.lastIndex = end;
  }
  return { values, broken };
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
