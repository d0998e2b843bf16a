import type { AnyNode, Element } from 'domhandler';
import { MAX_REFRESH_SECONDS, parseRefresh } from '../web/urls/refresh.js';
import { NameSet } from './html/names.js';
import type { Page } from './page.js';
import { isElement } from './tree.js';
import { fetchableUrl } from './urls.js';

const META = new NameSet(['meta']);

const isRefresh = (httpEquiv?: string): boolean => httpEquiv?.trim().toLowerCase() === 'refresh';

function isInNoscript(element: Element): boolean {
  for (let node: AnyNode | null = element.parent; node; node = node.parent) {
    if (isElement(node) && node.name === 'noscript') return true;
  }
  return false;
}

/** Where a meta refresh that acts as a redirect leads. One in `<noscript>` is only for browsers without scripts. */
export function findRefresh(page: Page): string | null {
  if (page.kind !== 'html') return null;
  if (!page.elements.attributeValues(META, () => 'http-equiv').some(isRefresh)) return null;
  for (const element of page.elements.named(META)) {
    if (!isRefresh(element.attribs['http-equiv'])) continue;
    const refresh = isInNoscript(element) ? null : parseRefresh(element.attribs.content ?? '');
    if (!refresh) continue;
    if (refresh.delaySeconds > MAX_REFRESH_SECONDS || !refresh.href.trim()) return null;
    const target = fetchableUrl(refresh.href, page.baseUrl, page.encoding);
    return target === fetchableUrl(page.url, '') ? null : target;
  }
  return null;
}
