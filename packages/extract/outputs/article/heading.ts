import type { Document, Element } from 'domhandler';
import { jsonLdItems } from '../json-ld.js';
import { isRecord } from '../loose-json.js';
import { readMetadata } from '../metadata.js';
import { toPlainText } from '../plain-text.js';
import { oneLine, tokens } from '../tree.js';
import { contains, type Box } from './measure.js';

const MAX_TITLE_LENGTH = 300;
const MAX_BYLINE_LENGTH = 100;
const MAX_CANDIDATES = 20;
const TITLE_SEPARATOR = / [|–—·•»-] | :: /;

export interface Heading {
  title: string | null;
  byline: string | null;
  /** Where the page shows the title. */
  headline: Box | undefined;
}

function shortTexts(boxes: Box[], maxLength: number, matches: (element: Element) => boolean): [Box, string][] {
  return boxes
    .filter(({ element, length }) => length > 0 && length <= maxLength && matches(element))
    .slice(0, MAX_CANDIDATES)
    .map((box) => [box, oneLine(toPlainText(box.element))]);
}

/** Quotes, dashes and case differ between a page's title and its headline. */
const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

function repeatsTitle(shown: string, title: string): boolean {
  const [part, whole] = [lettersOf(shown), lettersOf(title)];
  return whole.includes(part) && part.length * 3 > whole.length;
}

function withoutSiteName(title: string, siteName: string | undefined): string {
  const parts = title.split(TITLE_SEPARATOR);
  const last = parts.at(-1)!;
  if (parts.length === 1) return title;
  if (parts[0] === siteName) return title.slice(siteName!.length).replace(TITLE_SEPARATOR, '');
  const rest = title.slice(0, -last.length).replace(/ \S+ $/, '');
  return last === siteName || last.length < rest.length ? rest : title;
}

function names(author: unknown): string[] {
  return [author]
    .flat()
    .map((person) => (isRecord(person) ? person.name : person))
    .filter((name): name is string => typeof name === 'string' && /\S/.test(name) && !/^https?:/.test(name))
    .map(oneLine);
}

function namesAuthor({ attribs }: Element): boolean {
  if (tokens(attribs.rel).includes('author') || attribs.itemprop === 'author') return true;
  return /byline|author/i.test(attribs.class ?? '') && !/comment|date|time|label/i.test(attribs.class!);
}

/** A byline's box often holds the date as well, so the innermost marked element is taken, up to any date. */
function shownByline(boxes: Box[]): string | undefined {
  const marked = shortTexts(boxes, MAX_BYLINE_LENGTH, namesAuthor).filter(([, text]) => !/^by:?$/i.test(text));
  const holdsOne = (outer: Box): boolean =>
    marked.filter(([box]) => box !== outer && contains(outer, box)).length === 1;
  return marked.find(([box]) => !holdsOne(box))?.[1].split(/ [|•·] | (?:Published|Updated|Posted)\b/)[0];
}

/** The headline and the author, from what the page declares and, failing that, from what it shows. */
export function readHeading(document: Document, boxes: Box[]): Heading {
  const metadata = readMetadata(document, '');
  const story = jsonLdItems(document).find((item) => typeof item.headline === 'string');
  const siteName = metadata.openGraph.site_name;

  const declared = [metadata.openGraph.title, story?.headline, metadata.title]
    .filter((title) => typeof title === 'string')
    .map((title) => oneLine(title.slice(0, MAX_TITLE_LENGTH)))
    .filter(Boolean);
  const headings = (tag: string): [Box, string][] =>
    shortTexts(boxes, MAX_TITLE_LENGTH, ({ name }) => name === tag).filter(([, text]) => text !== siteName);
  const topLevel = headings('h1');
  const agreed = [...topLevel, ...headings('h2')].find(([, text]) =>
    declared.some((title) => repeatsTitle(text, title)),
  );
  const onlyOne = topLevel.length === 1 && topLevel[0]![0].linkLength === 0 ? topLevel[0] : undefined;
  const title = agreed?.[1] ?? (declared[0] ? withoutSiteName(declared[0], siteName) : topLevel[0]?.[1]);

  const byline = [...new Set(names(story?.author))].join(', ') || (names(metadata.author)[0] ?? shownByline(boxes));
  return { title: title ?? null, byline: byline?.replace(/^by:? /i, '') ?? null, headline: (agreed ?? onlyOne)?.[0] };
}
