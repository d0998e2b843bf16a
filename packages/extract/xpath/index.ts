import type { AnyNode } from 'domhandler';
import type { Namespaces } from '../select/names.js';
import { isText } from '../tree.js';
import { isLocal, isSimplePath } from './analyse.js';
import { compileExpression } from './compile.js';
import { Attached, stringValueOf, targetOf, type XNode } from './nodes.js';
import { parseXPath } from './parse.js';

export type XPathResult = AnyNode | string | number | boolean;

export interface XPath {
  /** At least the first `limit` results. An attribute is given as its value. Blank text and NaN are left out. */
  evaluate(node: AnyNode, isXml: boolean, limit?: number): XPathResult[];
  isLocal: boolean;
  isSimplePath: boolean;
}

const isBlank = (node: XNode): boolean => !(node instanceof Attached) && isText(node) && !node.data.trim();

function resultOf(node: XNode): XPathResult {
  return node instanceof Attached || targetOf(node) !== undefined ? stringValueOf(node) : node;
}

/** Compiles for HTML, where letter case does not matter, and for XML. Throws if the expression is not valid. */
export function compileXPath(source: string, namespaces: Namespaces): XPath {
  const expression = parseXPath(source);
  const inHtml = compileExpression(expression, { isXml: false, namespaces });
  const inXml = compileExpression(expression, { isXml: true, namespaces });
  return {
    isLocal: isLocal(expression),
    isSimplePath: isSimplePath(expression),
    evaluate(node, isXml, limit = Infinity) {
      const evaluate = isXml ? inXml : inHtml;
      const value = evaluate({ node, position: 1, size: 1 }, limit);
      if (!Array.isArray(value)) return typeof value === 'number' && !Number.isFinite(value) ? [] : [value];
      const first = value.slice(0, limit);
      if (!first.some(isBlank)) return first.map(resultOf);
      const all = limit === Infinity ? value : (evaluate({ node, position: 1, size: 1 }) as XNode[]);
      return all.filter((found) => !isBlank(found)).map(resultOf);
    },
  };
}
