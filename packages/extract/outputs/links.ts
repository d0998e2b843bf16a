import type { AnyNode } from 'domhandler';
import { routeOf, withoutFragment } from '../../web/urls/key.js';
import { eachElement } from './tree.js';
import { absoluteUrl } from './urls.js';

/** The web addresses that a page links to: absolute, without fragments, each once, in document order. */
export function readLinks(root: AnyNode, baseUrl: string, keepsRoutes = false): string[] {
  const links = new Set<string>();
  eachElement(root, ({ name, attribs }) => {
    if (name !== 'a' && name !== 'area') return;
    const written = attribs.href?.trim();
    const routeIn = (url: string): string => (keepsRoutes ? routeOf(url) : '');
    if (!written || (written.startsWith('#') && !routeIn(written))) return;
    // A saved page may have no address to resolve against; its relative links are still its links.
    const url = absoluteUrl(written, baseUrl) ?? (absoluteUrl(written, 'http://base.invalid/') && written);
    if (url && (/^https?:/.test(url) || !/^[a-z][a-z\d+.-]*:/i.test(url)))
      links.add(withoutFragment(url) + routeIn(url));
  });
  return [...links];
}
