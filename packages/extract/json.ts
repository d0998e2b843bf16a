import { MAX_DEPTH, tooDeep } from './limits.js';

const QUOTE = 34;
const BACKSLASH = 92;

/** The index of the quote that closes the string opened at `start`. */
function endOfString(text: string, start: number): number {
  let index = start + 1;
  while (index < text.length && text.charCodeAt(index) !== QUOTE) index += text.charCodeAt(index) === BACKSLASH ? 2 : 1;
  return index;
}

/** Refuses extreme nesting, and quotes the integers that a double would round, since they are usually ids. */
function screen(text: string): string {
  const number = /-?\d[\d.eE+-]*/y;
  let screened = '';
  let copied = 0;
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (character === '"') index = endOfString(text, index);
    else if (character === ']' || character === '}') depth--;
    else if (character === '[' || character === '{') {
      if (++depth > MAX_DEPTH) throw tooDeep('JSON');
    } else if (character === '-' || (character >= '0' && character <= '9')) {
      number.lastIndex = index;
      const digits = number.exec(text)?.[0] ?? character;
      if (digits.length > 15 && /^-?\d+$/.test(digits) && !Number.isSafeInteger(Number(digits))) {
        screened += `${text.slice(copied, index)}"${digits}"`;
        copied = index + digits.length;
      }
      index += digits.length - 1;
    }
  }
  return screened + text.slice(copied);
}

/** Throws a SyntaxError for what is not JSON, and a PageError for what is nested too deep. */
export function parseJson(text: string): unknown {
  return JSON.parse(screen(text)) as unknown;
}

/** Also reads what APIs wrap JSON in: a guard line such as `)]}'`, a JSONP call, or one value a line. */
export function parseJsonBody(text: string): unknown {
  const body = text.trim().replace(/^(?:\)\]\}',?|while ?\(1\);|for ?\(;;\);)/, '');
  const call = /^(?:\/\*\*\/)?\s*[\w$.]+\(([^]*)\);?$/.exec(body);
  try {
    return parseJson(call?.[1] ?? body);
  } catch (error) {
    const lines = body.split('\n').filter((line) => line.trim());
    if (lines.length < 2 || !lines.every((line) => /^[[{].*[\]}]$/s.test(line.trim()))) throw error;
    return lines.map(parseJson);
  }
}

/** The value of JSON found inside a page, or undefined. */
export function tryParseJson(text: string): unknown {
  try {
    return parseJson(text.trim().replace(/;$/, ''));
  } catch {
    return undefined;
  }
}
