// Finds a list's link to its next page.
import type { Page } from '../page.js';
import { resolveUrl } from '../urls.js';
import { quoted } from '../outline/markers.js';
import { nameWordsOf, textIn, type Box, type Outline } from '../outline/index.js';
import { selectorsFor, tagSelector, type Select } from './selectors.js';

const NEXT_WORDS =
  /^\W{0,3}(?:(?:go to |)(?:the |)next(?: page| \d+| results|)|older(?: posts| entries|)|(?:load |show |)more(?: results|)|weiter|nächste(?: seite|)|(?:page |)suivante?|(?:página |)siguiente|próxim[ao](?: página|)|seguinte|(?:pagina |)successiv[ao]|avanti|volgende|nästa|neste|næste|następna|další|далее|следующая|впер[её]д|sonraki|次へ|次のページ|下一页|下一頁|다음)(?=\W{0,3}$| \()/iu;
const ARROW = /^[›>→»❯⟩]$/;

const isPageLink = ({ tag, element }: Box): boolean =>
  tag === 'a' && !/^\s*(?:#|javascript:|$)/i.test(element.attribs.href ?? '');

/** The element just before this one among the page numbers, when this one is a link and that is the current page. */
function currentNumberBefore(link: Box, outline: Outline): { current: Box; item: Box } | undefined {
  const number = Number(textIn(outline, link));
  const item = link.parent?.length === link.length ? link.parent : link;
  if (!Number.isInteger(number) || number < 2 || !item.parent || item.parent.children.length > 50) return undefined;
  const current = item.parent.children[item.parent.children.indexOf(item) - 1];
  if (!current || textIn(outline, current) !== String(number - 1)) return undefined;
  return current.linkLength === 0 || currentMarkOf(current) ? { current, item } : undefined;
}

function currentMarkOf({ element: { attribs } }: Box): string {
  if (attribs['aria-current']) return '[aria-current]';
  const name = attribs.class?.split(/\s+/).find((word) => /^[\w-]*(?:current|active|selected|this)[\w-]*$/i.test(word));
  return name ? `.${name}` : '';
}

/** Selectors for a link that may lead to the next page, the surest sign first. */
export function waysToName(link: Box, outline: Outline): { css: string; rank: number }[] {
  const { attribs } = link.element;
  const text = textIn(outline, link);
  const ways: { css: string; rank: number }[] = [];
  if (/(?:^|\s)next(?:\s|$)/i.test(attribs.rel ?? '')) ways.push({ css: 'a[rel~="next"]', rank: 0 });
  for (const box of [link, link.parent!, ...link.children]) {
    if (box.length > link.length || !nameWordsOf(box).includes('next')) continue;
    const named = selectorsFor(box, null).filter(({ css }) => /next[^ ]*$/i.test(css));
    ways.push(...named.slice(0, 4).map(({ css }) => ({ css: box === link.parent ? `${css} a` : css, rank: 1 })));
  }
  for (const name of ['aria-label', 'title']) {
    if (NEXT_WORDS.test(attribs[name] ?? '')) ways.push({ css: `a[${name}=${quoted(attribs[name]!)}]`, rank: 2 });
  }
  const words = text.length <= 100 && (NEXT_WORDS.exec(text) ?? ARROW.exec(text))?.[0];
  if (words) {
    const rank = words === '»' ? 6 : /more/i.test(words) ? 5 : 3;
    const escaped = words.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
    ways.push({ css: `a:contains(${quoted(words)})`, rank }, { css: `a:matches(^${escaped}\\W*$)`, rank });
  }
  const numbers = currentNumberBefore(link, outline);
  if (numbers) {
    const { current, item } = numbers;
    const mark = currentMarkOf(current) || (current.tag === item.tag ? ':not(:has(a))' : '');
    const step = `${tagSelector(current)}${mark} + ${item === link ? 'a' : `${tagSelector(item)} > a`}`;
    ways.push(...selectorsFor(item.parent!, null).map(({ css }) => ({ css: `${css} > ${step}`, rank: 4 })));
  }
  return ways;
}

/** A selector whose matches all lead to one other page. Links inside the records are theirs, not the list's. */
export function nextPageSelector(page: Page, outline: Outline, select: Select, members: Box[]): string | undefined {
  const inRecords = new Set<Box>(members);
  for (const box of outline.boxes) if (box.parent && inRecords.has(box.parent)) inRecords.add(box);
  const links = outline.boxes.filter((box) => box.parent && isPageLink(box) && !inRecords.has(box));
  const ways = links.flatMap((link) => waysToName(link, outline).map((way) => ({ ...way, link })));
  const isAfterList = (link: Box): boolean => link.index > (members.at(-1)?.index ?? 0);
  const likely = ways.filter(({ rank, link }) => rank < 5 || (isAfterList(link) && !link.isHidden));
  likely.sort((a, b) => a.rank - b.rank || Number(isAfterList(b.link)) - Number(isAfterList(a.link)));
  const head = select('link[rel~="next"][href]').length > 0 ? 'link[rel~="next"]' : undefined;
  if (head && likely[0]?.rank !== 0) return head;
  return likely.slice(0, 20).find(({ css, link }) => {
    const { href = '' } = link.element.attribs;
    if (page.url && resolveUrl(href, page.baseUrl, page.encoding)?.href === page.url) return false;
    const found = select(css);
    return found.length > 0 && found.every(({ attribs }) => (attribs.href ?? href) === href);
  })?.css;
}
