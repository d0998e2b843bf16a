import type { Document } from 'domhandler';
import { escapeText } from 'entities/escape';
import { PageError } from '../../../contracts/errors.js';
import { parseHtml } from '../../html/parse.js';
import { isRecord } from '../loose-json.js';
import { eachElement, rawText } from '../tree.js';

const MIN_CONTENT_LENGTH = 500;

function parsed(source: string): unknown {
  if (!/^\s*[{[]/.test(source)) return undefined;
  try {
    return JSON.parse(source);
  } catch {
    return undefined;
  }
}

/** The JSON that a page carries for its scripts, in script elements and in data attributes. */
function carriedData(document: Document): unknown[] {
  const sources: string[] = [];
  eachElement(document, (element) => {
    if (element.name === 'script' && /json/.test(element.attribs.type ?? '')) sources.push(rawText(element));
    for (const [name, value] of Object.entries(element.attribs)) if (name.startsWith('data-')) sources.push(value);
  });
  return sources.filter((source) => source.length > MIN_CONTENT_LENGTH).map(parsed);
}

/** The texts that are marked up as paragraphs or declared to be an article's body, by the key that they stand under. */
function textsByKey(data: unknown[]): Map<string, Set<string>> {
  const texts = new Map<string, Set<string>>();
  const pending = data.map((value): [string, unknown] => ['', value]).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [key, written] = next;
    const value = (typeof written === 'string' && parsed(written)) || written;
    if (Array.isArray(value)) for (const each of value.toReversed()) pending.push([key, each]);
    else if (isRecord(value)) for (const entry of Object.entries(value).reverse()) pending.push(entry);
    else if (typeof value === 'string' && (value.includes('</p>') || key === 'articleBody')) {
      const markup = value.includes('</p>') ? value : escapeText(value).replaceAll('\n', '<p>');
      texts.set(key, (texts.get(key) ?? new Set<string>()).add(`<div>${markup}</div>`));
    }
  }
  return texts;
}

/** The content of a page that leaves it to scripts to show, where the page carries it as HTML within JSON. */
export function embeddedContent(document: Document): Document | undefined {
  const [longest = ''] = [...textsByKey(carriedData(document)).values()]
    .map((texts) => [...texts].join(''))
    .sort((a, b) => b.length - a.length);
  try {
    return longest.length >= MIN_CONTENT_LENGTH ? parseHtml(longest) : undefined;
  } catch (error) {
    // The page itself was read, so markup in its data that is past the parser's limits must not fail it.
    if (error instanceof PageError) return undefined;
    throw error;
  }
}
