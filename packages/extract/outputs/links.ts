import type { AnyNode } from 'domhandler';
import { eachElement } from './tree.js';
import { absoluteUrl } from './urls.js';

/** The web addresses that a page links to: absolute, without fragments, each once, in document order. */
export function readLinks(root: AnyNode, baseUrl: string): string[] {
  const links = new Set<string>();
  eachElement(root, ({ name, attribs }) => {
    if (name !== 'a' && name !== 'area') return;
    const written = attribs.href?.trim();
    if (!written || written.startsWith('#')) return;
    // A saved page may have no address to resolve against; its relative links are still its links.
    const url = absoluteUrl(written, baseUrl) ?? (absoluteUrl(written, 'http://base.invalid/') && written);
    if (url && (/^https?:/.test(url) || !/^[a-z][a-z\d+.-]*:/i.test(url))) links.add(url.split('#', 1)[0]!);
  });
  return [...links];
}
