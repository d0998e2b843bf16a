import { toPlainText } from '../plain-text.js';
import { oneLine } from '../tree.js';
import type { Claims } from './claims.js';
import type { Box } from './measure.js';

const MAX_TITLE_LENGTH = 300;
const MAX_CANDIDATES = 20;
const TITLE_SEPARATOR = / [|–—·•»-] | :: /;

export interface Heading {
  title: string | null;
  /** Where the page shows the title. */
  headline: Box | undefined;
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

/** The title, from what the page declares and, failing that, from what it shows. */
export function readHeading(boxes: Box[], { titles, siteName }: Claims): Heading {
  const headings = (tag: string): [Box, string][] =>
    boxes
      .filter(({ element, length }) => element.name === tag && length > 0 && length <= MAX_TITLE_LENGTH)
      .slice(0, MAX_CANDIDATES)
      .map((box): [Box, string] => [box, oneLine(toPlainText(box.element))])
      .filter(([, text]) => text !== siteName);
  const topLevel = headings('h1');
  const agreed = [...topLevel, ...headings('h2')].find(([, text]) => titles.some((title) => repeatsTitle(text, title)));
  const onlyOne = topLevel.length === 1 && topLevel[0]![0].linkLength === 0 ? topLevel[0] : undefined;
  const title = agreed?.[1] ?? (titles[0] ? withoutSiteName(titles[0], siteName) : topLevel[0]?.[1]);
  return { title: title ?? null, headline: (agreed ?? onlyOne)?.[0] };
}
