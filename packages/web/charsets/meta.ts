import { inlineEncoding, PRESCAN_BYTES } from '../../contracts/encodings.js';

const MARKUP = /<(?:!--|(meta)(?=[\t\n\f\r /])|(\/?[a-z][^\t\n\f\r >]*)|[!/?])/gi;
const ATTRIBUTE_NAME = /[\t\n\f\r /]*(?:>|([^>][^\t\n\f\r />=]*)[\t\n\f\r ]*(=[\t\n\f\r ]*|)|$)/y;
const ATTRIBUTE_VALUE = /"([^"]*)"?|'([^']*)'?|([^\t\n\f\r >]*)/y;
const CHARSET_IN_CONTENT = /charset[\t\n\f\r ]*=[\t\n\f\r ]*(?:"([^"]*)"|'([^']*)'|([^\t\n\f\r ;]*))/i;
const TEXT_ONLY_ELEMENT = /^(?:script|style|textarea|title|xmp|iframe|noembed|noframes)$/i;

/**
 * The encoding named by the first usable `<meta>`. The first 1,024 bytes get the standard's prescan. A later one counts
 * too, since a browser that meets it starts again, but only where it is an element and not the text of a script.
 */
export function metaEncoding(bytes: Buffer): string | null {
  const early = scan(bytes.toString('latin1', 0, PRESCAN_BYTES), { skipTextOnly: false });
  if (early || bytes.length <= PRESCAN_BYTES) return early;
  const page = bytes.toString('latin1');
  return /charset/i.test(page) ? scan(page, { skipTextOnly: true }) : null;
}

function scan(page: string, { skipTextOnly }: { skipTextOnly: boolean }): string | null {
  let position = 0;
  while (position >= 0) {
    const markup = matchAt(MARKUP, page, position);
    if (!markup) break;
    const [opening, meta, otherTag] = markup;
    position = markup.index + opening.length;
    if (!meta && !otherTag) {
      // The dashes that open a comment can also close it.
      position = opening === '<!--' ? page.indexOf('-->', position - 2) : page.indexOf('>', position);
      continue;
    }
    const attributes = meta ? new Map<string, string>() : null;
    position = readAttributes(page, position, attributes);
    if (position < 0) break;
    const encoding = attributes && declaredBy(attributes);
    if (encoding) return encoding;
    if (skipTextOnly && otherTag && TEXT_ONLY_ELEMENT.test(otherTag)) {
      position = matchAt(new RegExp(`</${otherTag}`, 'gi'), page, position)?.index ?? -1;
    }
  }
  return null;
}

/** Returns the position after the tag, or -1 if the page ends inside it. */
function readAttributes(page: string, start: number, into: Map<string, string> | null): number {
  for (let position = start; ;) {
    const [lead = '', name, equals] = matchAt(ATTRIBUTE_NAME, page, position) ?? [];
    position += lead.length;
    if (name === undefined) return lead.endsWith('>') ? position : -1;
    const value = equals ? matchAt(ATTRIBUTE_VALUE, page, position) : null;
    position += value?.[0].length ?? 0;
    if (into && !into.has(name.toLowerCase())) into.set(name.toLowerCase(), unquoted(value));
  }
}

function declaredBy(attributes: Map<string, string>): string | null {
  const charset = attributes.get('charset');
  if (charset !== undefined) return inlineEncoding(charset);
  if (attributes.get('http-equiv')?.toLowerCase() !== 'content-type') return null;
  return inlineEncoding(unquoted(CHARSET_IN_CONTENT.exec(attributes.get('content') ?? '')));
}

function unquoted(match: RegExpExecArray | null): string {
  return match?.[1] ?? match?.[2] ?? match?.[3] ?? '';
}

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}
