import { decodeHTMLStrict } from 'entities/decode';
import { parseJson, tryParseJson } from '../json.js';

/** `JSON.stringify` recurses, so a value that nests without end could be read here but never stored. */
const MAX_DEPTH = 200;

const ESCAPED_CHARACTER = /\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\[^]|[^ -\uffff]|"/g;
const QUOTES = '"\'`';
const WORD = /void 0|![01](?!\d)|[\p{L}\p{M}\d_$@.+-]+/uy;
const WORD_START = /^[\p{L}\d_$@.+!-]/u;

/** How scripts, and minifiers, spell what JSON has other words for. */
const SCRIPT_WORDS = new Map(
  Object.entries({ undefined: 'null', 'void 0': 'null', NaN: 'null', '!0': 'true', '!1': 'false' }),
);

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
    if (found.length === 4) return `\\u00${found.slice(2)}`;
    return JSON.stringify(/^\\['`]/.test(found) ? found[1] : found).slice(1, -1);
  });
  return `"${repaired}"`;
}

/** Changes only a bare word that stands as a value. A script may write `.5` and `5.` for numbers. */
const repairWord = (word: string): string =>
  SCRIPT_WORDS.get(word) ?? (/^-?(?:\.\d+|\d+\.)$/.test(word) ? String(Number(word)) : word);

/** Where the script comment that opens at `start` ends; `start` itself when none opens there. */
function commentEnd(text: string, start: number): number {
  const closer = text.startsWith('//', start) ? '\n' : text.startsWith('/*', start) ? '*/' : null;
  if (!closer) return start;
  const end = text.indexOf(closer, start + 2);
  return end < 0 ? text.length : end + closer.length;
}

/** Rewrites the bracketed value at `start` as strict JSON. `json` is null when it never closes or nests too deep. */
function readBracketed(text: string, start: number): { json: string | null; end: number } {
  const parts: string[] = [];
  let depth = 0;
  let deepest = 0;
  for (let at = start; at < text.length;) {
    const character = text[at]!;
    let next = at + 1;
    WORD.lastIndex = at;
    if (QUOTES.includes(character)) {
      next = closingQuote(text, at) + 1;
      if (next === 0) break;
      // A template with a hole has no value until it is run.
      if (character === '`' && text.slice(at, next).includes('${')) return { json: null, end: next };
      parts.push(repairString(text.slice(at + 1, next - 1)));
    } else if (character === '/' && commentEnd(text, at) > at) {
      next = commentEnd(text, at);
    } else if (character === '{' || character === '[') {
      deepest = Math.max(deepest, ++depth);
      parts.push(character);
    } else if (character === '}' || character === ']') {
      if (parts.at(-1) === ',') parts.pop();
      parts.push(character);
      if (--depth === 0) return { json: deepest > MAX_DEPTH ? null : parts.map(repairWord).join(''), end: next };
    } else if (character === ':') {
      if (WORD_START.test(parts.at(-1)!)) parts.push(`"${parts.pop()}"`);
      parts.push(character);
    } else if (WORD.test(text)) {
      next = WORD.lastIndex;
      // The space keeps `[1 2]` from being read as twelve.
      if (WORD_START.test(parts.at(-1)!)) parts.push(' ');
      parts.push(text.slice(at, next));
    } else if (/\S/.test(character)) {
      parts.push(character);
    }
    at = next;
  }
  return { json: null, end: text.length };
}

function parseOrUndefined(json: string | null, parse: (json: string) => unknown = parseJson): unknown {
  try {
    return json === null ? undefined : parse(json);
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
    const value = parseOrUndefined(json, JSON.parse);
    if (value === undefined) broken++;
    else values.push(value);
    opening.lastIndex = end;
  }
  return { values, broken };
}

/** A string literal's text, given what stands between its quotes. */
const unescape = (body: string): string => JSON.parse(repairString(body)) as string;

/** The values that a script assigns or passes: `state = {…}`, `start({…})`, `JSON.parse("…")`. */
function findScriptValues(text: string): unknown[] {
  const opening = /JSON\.parse\(\s*["'`]|(?:[=(]|\*\/|<!--|CDATA\[|^\s*\/\/.*\n)\s*[{[]/g;
  const values: unknown[] = [];
  for (let found = opening.exec(text); found && values.length < 2; found = opening.exec(text)) {
    const start = opening.lastIndex - 1;
    if (QUOTES.includes(text[start]!)) {
      const end = closingQuote(text, start);
      values.push(end < 0 ? undefined : tryParseJson(unescape(text.slice(start + 1, end))));
      opening.lastIndex = end < 0 ? text.length : end;
    } else {
      const { json, end } = readBracketed(text, start);
      if (json !== '{}' && json !== '[]') values.push(parseOrUndefined(json));
      opening.lastIndex = end;
    }
  }
  return values;
}

function readRepaired(text: string): unknown {
  if (/^[{[]/.test(text)) return parseOrUndefined(readBracketed(text, 0).json);
  const [value, ...others] = findScriptValues(text);
  return others.length === 0 ? value : undefined;
}

/**
 * The one value that a text holds, forgiving what `findJsonValues` does, and escapes that were made for HTML, for a URL
 * or for a string in a script. Undefined if it holds none, or several of which none comes first.
 */
export function readLooseJson(written: string): unknown {
  const text = written.trim();
  const strict = tryParseJson(text);
  if (strict !== undefined) return strict;
  if (/^%(?:7B|5B)/i.test(text)) return tryParseJson(new URLSearchParams(`=${text}`).get('') ?? '');
  const value = readRepaired(text);
  if (value !== undefined) return value;
  if (/^[{[\s]+\\/.test(text)) return tryParseJson(unescape(text));
  return /&(?:quot|#34|#x22);/.test(text) ? readRepaired(decodeHTMLStrict(text)) : undefined;
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
