import type { Element } from 'domhandler';
import { foreignContent, html, type Token } from 'parse5';
import { newAttributes, setAttribute } from './nodes.js';

/** Some of SVG's names have capitals. */
export const shapeNameOf = (lowerCase: string): string =>
  foreignContent.SVG_TAG_NAMES_ADJUSTMENT_MAP.get(lowerCase) ?? lowerCase;

/** Gives a folded element the namespace and the attribute names that parse5 gives it in a drawing. */
export function makeSvg(element: Element): void {
  const attrs = Object.entries(element.attribs).map(([name, value]) => ({ name, value }));
  foreignContent.adjustTokenSVGAttrs({ attrs } as Token.TagToken);
  foreignContent.adjustTokenXMLAttrs({ attrs } as Token.TagToken);
  element.namespace = html.NS.SVG;
  element.attribs = newAttributes();
  for (const attribute of attrs) setAttribute(element, attribute);
}
