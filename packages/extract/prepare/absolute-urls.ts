import type { Page } from '../page.js';
import { resolveUrl } from '../urls.js';

const URL_ATTRIBUTES = new Set(
  'action background cite data-href data-src formaction href longdesc poster src xlink:href'.split(' '),
);
const LIST_ATTRIBUTES = new Set(['srcset', 'data-srcset', 'imagesrcset']);
/** A candidate's URL, which may hold commas, and then its descriptors. */
const CANDIDATE = /([^\s,](?:\S*[^\s,]|))([^,]*)/g;
const STYLE_URL = /(url\(\s*["']?)([^\s"'()]+)/gi;

export function makeUrlsAbsolute(page: Page): void {
  const absolute = (href: string): string =>
    (href.trim() && resolveUrl(href, page.baseUrl, page.encoding)?.href) || href;
  for (const { name: tag, attribs } of page.elements.all) {
    for (const [name, value] of Object.entries(attribs)) {
      if (tag === 'base' && name === 'href') {
        attribs[name] = page.baseUrl || value;
      } else if (URL_ATTRIBUTES.has(name) || (name === 'data' && tag === 'object')) {
        attribs[name] = absolute(value);
      } else if (LIST_ATTRIBUTES.has(name)) {
        attribs[name] = value.replace(CANDIDATE, (_, href: string, rest: string) => absolute(href) + rest);
      } else if (name === 'style') {
        attribs[name] = value.replace(STYLE_URL, (_, start: string, href: string) => start + absolute(href));
      }
    }
  }
}
