import type { AnyNode } from 'domhandler';
import { decodeHTMLStrict } from 'entities/decode';
import { findJsonValues, isRecord } from './loose-json.js';
import type { OutputPage } from './page.js';
import { eachElement, rawText } from './tree.js';

type Item = Record<string, unknown>;

const MAX_WARNINGS = 10;

/** Lists and bare `@graph` wrappers are only packaging: users look for an item by its `@type`. */
function unpack(value: unknown): Item[] {
  if (Array.isArray(value)) return value.flatMap(unpack);
  if (!isRecord(value)) return [];
  const { '@graph': graph, '@context': _context, '@id': _id, ...own } = value;
  return graph && Object.keys(own).length === 0 ? unpack(graph) : [value];
}

function readBlock(source: string): ReturnType<typeof findJsonValues> {
  const text = source.replace('<![CDATA[', '');
  const found = findJsonValues(text);
  // Some templates escape the whole block as if it were HTML.
  return found.values.length === 0 && text.includes('&') ? findJsonValues(decodeHTMLStrict(text)) : found;
}

/** The items of every JSON-LD script below `root`. A block that cannot be read is reported and spares the rest. */
export function jsonLdItems(root: AnyNode, warn?: (message: string) => void): Item[] {
  const blocks: string[] = [];
  eachElement(root, (element) => {
    if (element.name === 'script' && /^\s*application\/ld\+json/i.test(element.attribs.type ?? '')) {
      blocks.push(rawText(element));
    }
  });
  let warnings = 0;
  return blocks.flatMap((block, index) => {
    const { values, broken } = readBlock(block);
    const unreadable = broken > 0 || (values.length === 0 && /\S/.test(block));
    if (unreadable && warnings++ < MAX_WARNINGS) warn?.(`jsonld: block ${index + 1} is not valid JSON`);
    return unpack(values);
  });
}

export function readJsonLd(page: OutputPage): Item[] {
  if (page.document) return jsonLdItems(page.document, (message) => page.warn(message));
  return page.kind === 'json' && page.text.includes('"@context"') ? unpack(findJsonValues(page.text).values) : [];
}
