/** Pseudo-classes whose argument is free text or a regular expression, which a CSS parser would mangle. */
const TEXT_PSEUDO = /:(contains|icontains|containsOwn|containsData|containsWholeText|matches|matchesOwn|lang)\(/iy;
const ATTRIBUTE = /^\s*([^=]*?)\s*([~|^$*!]?=)\s*([^]*?)$/;

export interface StrictSelector {
  /** Standard syntax, in which a text pseudo-class has an index into `texts` as its argument. */
  selector: string;
  texts: string[];
}

function endOfQuoted(source: string, start: number): number {
  for (let index = start + 1; index < source.length; index++) {
    if (source[index] === '\\') index++;
    else if (source[index] === source[start]) return index;
  }
  throw new Error(`a ${source[start]} is not closed`);
}

/** The index of the bracket that closes the one at `start`. A quote counts only where a value starts. */
function endOfBrackets(source: string, start: number, close: string): number {
  let depth = 0;
  let previous = '';
  for (let index = start; index < source.length; index++) {
    const character = source.charAt(index);
    if (character === '\\') index++;
    else if (`"'`.includes(character) && '=('.includes(previous)) index = endOfQuoted(source, index);
    else if (character === source[start]) depth++;
    else if (character === close && --depth === 0) return index;
    if (character.trim()) previous = character;
  }
  throw new Error(`a ${source[start]} is not closed`);
}

function unquote(text: string): string {
  return /^(["'])[^]*\1$/.test(text) ? text.slice(1, -1).replace(/\\(["'])/g, '$1') : text;
}

function strictAttribute(inside: string, texts: string[]): string {
  if (inside.startsWith('^')) return `:attribute-prefix(${texts.push(inside.slice(1).trim()) - 1})`;
  const escapeName = (name: string): string => name.replace(/(?<!\\)[:.@]/g, '\\$&');
  const [, name, operator, value = ''] = ATTRIBUTE.exec(inside.trim()) ?? [];
  if (name === undefined) return `[${escapeName(inside)}]`;
  if (/^["']/.test(value)) return `[${escapeName(name)}${operator}${value}]`;
  // In jsoup this operator takes a regular expression. In CSS it takes one word, which has none of these characters.
  if (operator === '~=' && /[\\^$|(*+?[]/.test(value))
    return `:attribute-matches(${texts.push(`${name}=${value}`) - 1})`;
  const flag = /\s[is]$/i.exec(value)?.[0] ?? '';
  const text = value.slice(0, value.length - flag.length).trim();
  return `[${escapeName(name)}${operator}"${text.replaceAll('"', '\\"')}"${flag}]`;
}

/** Rewrites the loose forms of jsoup and jQuery, such as unquoted attribute values, into what css-what reads. */
export function toStrictSelector(source: string): StrictSelector {
  const texts: string[] = [];
  let selector = '';
  for (let index = 0; index < source.length; index++) {
    TEXT_PSEUDO.lastIndex = index;
    const pseudo = TEXT_PSEUDO.exec(source)?.[0];
    if (pseudo) {
      const open = index + pseudo.length - 1;
      index = endOfBrackets(source, open, ')');
      selector += `${pseudo}${texts.push(unquote(source.slice(open + 1, index).trim())) - 1})`;
    } else if (source[index] === '[') {
      const open = index;
      index = endOfBrackets(source, open, ']');
      selector += strictAttribute(source.slice(open + 1, index), texts);
    } else if (source[index] === '\\') {
      selector += source.slice(index, ++index + 1);
    } else {
      selector += source[index];
    }
  }
  return { selector, texts };
}

/** The selectors of a list, split at the commas that are outside brackets. */
export function splitList(source: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let index = 0; index < source.length; index++) {
    const character = source[index];
    if (character === '\\') index++;
    else if (character === '[' || character === '(')
      index = endOfBrackets(source, index, character === '[' ? ']' : ')');
    else if (character === ',') {
      parts.push(source.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, source.slice(start)];
}

/** Splits off what a selector says to read: `a@href`, or Scrapy's `a::attr(href)` and `a::text`. */
export function splitAttribute(source: string): { selector: string; attr?: string } {
  const suffix = /(?<!\\)@([^\s@\])"'>,]+)\s*$|::attr\(\s*["']?([^\s)"']+)["']?\s*\)\s*$|::text\s*$/.exec(source);
  if (!suffix) return { selector: source };
  return { selector: source.slice(0, suffix.index).trim(), attr: suffix[1] ?? suffix[2] };
}
