import type { AnyNode, Element } from 'domhandler';
import type { Page } from '../page.js';
import { isElement, isText, nextNode } from '../tree.js';
import { splitList } from './css-syntax.js';
import { compileCss, type CssQuery } from './css.js';
import { readAttribute, type Namespaces } from './names.js';

const SUFFIX = /::(?:text|attr\(\s*["']?([^\s)"']+)["']?\s*\))\s*$/;

/** One selector of a list, with what it says to read: an attribute, text nodes, or else the element. */
interface Part {
  /** Null stands for the scope. */
  query: CssQuery | null;
  reads: 'element' | 'text' | 'attribute';
  attr: string;
  /** After a space, as in `p ::text`, the descendants of a match count too. */
  isDeep: boolean;
}

export interface ScrapyQuery {
  /** Elements, text nodes and the values of attributes, in document order. */
  select(scope: AnyNode, page: Page): (AnyNode | string)[];
  isLocal: boolean;
}

function partOf(written: string, namespaces: Namespaces): Part {
  const suffix = SUFFIX.exec(written);
  const head = written.slice(0, suffix?.index).trimStart();
  const selector = suffix ? head.replace(/(?<![>+~]\s*)(?:^|\s)\*$/, ' ') : head;
  const isDeep = suffix !== null && /(?:^|[^>+~\s]\s+|^\s+)$/.test(selector);
  const query =
    selector.trim() || !suffix
      ? compileCss(suffix ? selector.replace(/[>+~]\s*$/, '$&*') : selector, namespaces)
      : null;
  return { query, reads: suffix ? (suffix[1] ? 'attribute' : 'text') : 'element', attr: suffix?.[1] ?? '', isDeep };
}

function matchesOf({ query, isDeep }: Part, scope: AnyNode, page: Page): Set<AnyNode> {
  const matches = new Set<AnyNode>();
  for (const match of query ? selectOrSelf(query, scope, page) : [scope]) {
    if (matches.has(match)) continue;
    for (let node: AnyNode | null = match; node; node = isDeep ? nextNode(node, match) : null) matches.add(node);
  }
  return matches;
}

/** In Scrapy the scope can match its own selector. Here it does when nothing in it does. */
export function selectOrSelf(query: CssQuery, scope: AnyNode, page: Page, limit?: number): Element[] {
  const found = query.select(scope, page, limit);
  return found.length === 0 && isElement(scope) && query.matches(scope, page) ? [scope] : found;
}

/**
 * Compiles a selector that has `::text`, or `::attr()` on descendants or in more than one place. Null for any other,
 * since one `a::attr(href)` is `a@href`.
 */
export function compileScrapy(source: string, namespaces: Namespaces): ScrapyQuery | null {
  if (!source.includes('::')) return null;
  const written = splitList(source);
  const suffixes = written.flatMap((part) => SUFFIX.exec(part)?.[0] ?? []);
  const isPlainAttribute = suffixes.length === 1 && /\S::attr\([^)]*\)\s*$/.test(source);
  if (suffixes.length === 0 || isPlainAttribute) return null;
  const parts = written.map((part) => partOf(part, namespaces));
  const looksBeside = parts.some(({ query }) => query && !query.isLocal);

  return {
    isLocal: !looksBeside,
    select(scope, page) {
      const matches = parts.map((part) => matchesOf(part, scope, page));
      let left = matches.reduce((count, { size }) => count + size, 0);
      const found: (AnyNode | string)[] = [];
      const visit = (root: AnyNode): void => {
        for (let node: AnyNode | null = root; node; node = nextNode(node, root)) {
          for (const [index, { reads, attr }] of parts.entries()) {
            const isMatch = matches[index]!.has(node);
            left -= Number(isMatch);
            if (reads === 'text') {
              const isWanted = isText(node) && node.parent && matches[index]!.has(node.parent) && node.data.trim();
              if (isWanted && found.at(-1) !== node) found.push(node);
            } else if (isMatch && isElement(node)) {
              const value = reads === 'element' ? node : readAttribute(node, attr, page.kind === 'xml', namespaces);
              if (value !== undefined) found.push(value);
            }
          }
        }
      };
      // Matches that are left after the scope are among its later siblings, as those of `+ dd` are.
      for (let root: AnyNode | null = scope; root && left > 0; root = root.next) visit(root);
      return found;
    },
  };
}
