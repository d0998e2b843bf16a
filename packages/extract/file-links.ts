import { NameSet } from './html/names.js';
import { everyHref, resolveAll } from './links.js';
import { imageSource } from './outputs/images.js';
import type { Page } from './page.js';

/** The attribute that names each element's file. The last is a feed's. */
const SOURCES: Record<string, string> = {
  audio: 'src',
  video: 'src',
  source: 'src',
  embed: 'src',
  object: 'data',
  enclosure: 'url',
};

/** All that a page links to or shows. Of an image in several sizes, it is the one that a browser would show. */
export function findFileLinks(page: Page): string[] {
  if (page.kind !== 'html' && page.kind !== 'xml') return [];
  const images = page.elements.named(new NameSet(['img'])).map(imageSource);
  const media = page.elements
    .named(new NameSet(Object.keys(SOURCES)))
    .map(({ name, attribs }) => attribs[SOURCES[name] ?? '']);
  return resolveAll([...everyHref(page), ...images, ...media], page);
}
