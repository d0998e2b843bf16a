import type { AnyNode, Element } from 'domhandler';
import { eachElement, isNamed } from './tree.js';
import { resolveUrl } from './urls.js';

/** Where lazy loaders keep the real address, while `src` holds a placeholder. */
const LAZY_SOURCE = /^data-(?:(?:lazy|original|orig|actual|full|echo)[-_]?(?:src|load|)|src|img-src|image-src)$/;
const LAZY_SET = /^data-(?:lazy-|original-)?(?:srcset|set)$/;
const PLACEHOLDER =
  /(?:^|[/_.-])(?:placeholder|blank|spacer|transparent|pixel|1x1|1px|loading|lazy(?:load)?|grey|gray)\.(?:gif|png|svg|jpe?g|webp)\b/i;

const isAddress = (value: string | undefined): value is string =>
  !!value && /[./]/.test(value) && !/^\s*(?:data:|about:|[{[])/i.test(value);

/** The widest or densest candidate. An address may hold commas, so only white space ends it. */
function largestIn(srcset = ''): string | undefined {
  let best: { address: string; size: number } | undefined;
  for (const [, written = '', descriptor = ''] of srcset.matchAll(/([^\s,]\S*)(?:(?<=,)|([^,]*))/g)) {
    const address = written.endsWith(',') ? written.slice(0, -1) : written;
    const size = Number.parseFloat(descriptor) || 1;
    if (isAddress(address) && size > (best?.size ?? 0)) best = { address, size };
  }
  return best?.address;
}

const valueOf = ({ attribs }: Element, name: RegExp): string | undefined =>
  Object.entries(attribs).find(([key, value]) => name.test(key) && isAddress(value))?.[1];

/** Some loaders fill the width into the address, from a list of those that exist. */
function withWidth(address: string | undefined, { attribs }: Element): string | undefined {
  if (!address?.includes('{width}')) return address;
  const width = attribs['data-widths']?.match(/\d+/g)?.at(-1);
  return width && address.replaceAll('{width}', width);
}

/** The address of the picture that a browser would end up showing, as written. */
function sourceOf(image: Element): string | undefined {
  const { src, srcset } = image.attribs;
  const sources = isNamed(image.parent, 'picture')
    ? image.parent.children.slice(0, 20).filter((node) => isNamed(node, 'source'))
    : [];
  return (
    withWidth(valueOf(image, LAZY_SOURCE), image) ??
    largestIn(valueOf(image, LAZY_SET)) ??
    (PLACEHOLDER.test(src ?? '') || /^\s*(?:data:|about:|#?$)/i.test(src ?? '') ? undefined : src) ??
    largestIn(srcset) ??
    sources.map((source) => largestIn(valueOf(source, LAZY_SET) ?? source.attribs.srcset)).find(Boolean)
  );
}

/** The copy of a lazy image that stands beside it for browsers without scripts. */
function fallbackOf(image: Element): Element | undefined {
  const holder = [image.next, image.next?.next, image.prev, image.prev?.prev].find((node) => isNamed(node, 'noscript'));
  const copy = holder?.children.slice(0, 3).find((node) => isNamed(node, 'img'));
  return copy?.attribs.alt === image.attribs.alt ? copy : undefined;
}

/** An image's real address, as written. */
export function imageSource(image: Element): string | undefined {
  const source = sourceOf(image);
  const copy = source === undefined ? fallbackOf(image) : undefined;
  return source ?? (copy && sourceOf(copy)) ?? image.attribs.src;
}

/** The addresses of a page's pictures: absolute, each once, in document order. Inline ones have none. */
export function readImages(root: AnyNode, baseUrl: string): string[] {
  const urls = new Set<string>();
  eachElement(root, (element) => {
    const url = element.name === 'img' && resolveUrl(imageSource(element), baseUrl);
    if (url && !/^(?:data|about|blob|javascript):/i.test(url)) urls.add(url);
  });
  return [...urls];
}
