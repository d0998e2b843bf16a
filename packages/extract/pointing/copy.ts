// A page as plain data, from which the console draws a copy that can do nothing.
import type { AnyNode, Element } from 'domhandler';
import type { PageNode, ShownPage } from '../../contracts/pointing.js';
import { outlineOf } from '../outline/index.js';
import { walk } from '../outputs/tree.js';
import { openPage, type Page, type PageInput } from '../page.js';
import { sniffKind } from '../sniff.js';
import { rawTextOf } from '../text.js';
import { isElement, isText } from '../tree.js';
import { resolveUrl } from '../urls.js';
import { PageError } from '../../contracts/errors.js';

const MAX_NODES = 50_000;
const LOOKS = ['id', 'class', 'style', 'dir', 'lang', 'hidden', 'colspan', 'rowspan', 'alt', 'width', 'height'];

function looksOf({ attribs }: Element): Record<string, string> {
  const looks = Object.fromEntries(LOOKS.flatMap((name) => (name in attribs ? [[name, attribs[name]!]] : [])));
  return 'href' in attribs ? { ...looks, 'data-link': '' } : looks;
}

function nodesOf({ document }: Page): PageNode[] {
  const numbers = new Map<AnyNode | null, number>(
    outlineOf(document).boxes.map(({ element, index }) => [element, index]),
  );
  const nodes: PageNode[] = [];
  walk(document, {
    enter(node) {
      if (nodes.length > MAX_NODES) return false;
      const parent = numbers.get(node.parent) ?? -1;
      if (isText(node)) nodes.push([parent, node.data]);
      if (!isElement(node)) return 'children' in node;
      if (numbers.has(node)) nodes.push([parent, node.name, looksOf(node)]);
      return numbers.has(node);
    },
  });
  return nodes;
}

function stylesOf(page: Page): ShownPage['styles'] {
  return page.elements.all.flatMap((element): ShownPage['styles'] => {
    const { rel, href, media } = element.attribs;
    if (
      media?.trim() === 'print' ||
      (element.parent && isElement(element.parent) && element.parent.name === 'noscript')
    )
      return [];
    if (element.name === 'style') return [{ text: rawTextOf(element) }];
    const url =
      element.name === 'link' &&
      rel?.toLowerCase() === 'stylesheet' &&
      href &&
      resolveUrl(href, page.baseUrl, page.encoding);
    return url && /^https?:$/.test(url.protocol) ? [{ url: url.href }] : [];
  });
}

export function copyPage(input: PageInput): ShownPage {
  const kind = sniffKind(input.body, input.contentType);
  if (kind === 'binary') throw new PageError('unsupported_type', 'this is a file, not a page that can be shown');
  const page = openPage(input, kind);
  const nodes = page.kind === 'html' ? nodesOf(page) : [];
  const styles = page.kind === 'html' ? stylesOf(page) : [];
  return {
    body: page.text,
    contentType: input.contentType,
    url: input.url,
    nodes,
    isCut: nodes.length > MAX_NODES,
    styles,
  };
}
