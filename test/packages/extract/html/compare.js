// Compares our parser with stock parse5. The tests, the conformance run and the fuzzer share it.
import { html, parse, parseFragment } from 'parse5';
import { adapter } from 'parse5-htmlparser2-tree-adapter';

const STOCK = { treeAdapter: adapter, scriptingEnabled: false };
const NAMESPACES = { svg: html.NS.SVG, math: html.NS.MATHML };

/** A context as html5lib writes it: `td`, or `svg path`. */
function contextElement(context) {
  const [name, prefix] = context.split(' ').reverse();
  return adapter.createElement(name, NAMESPACES[prefix] ?? html.NS.HTML, []);
}

/** A line for each node, with all that it holds and whether its pointers are right. */
function linesOf(root) {
  const lines = [];
  const pending = [[root, 0, true]];
  while (pending.length > 0) {
    const [node, depth, isLinked] = pending.pop();
    const { type, name, namespace, attributes, data, children = [] } = node;
    lines.push(JSON.stringify({ depth, type, name, namespace, attributes, data, mode: node['x-mode'], isLinked }));
    for (let index = children.length - 1; index >= 0; index--) {
      const { parent, prev, next } = children[index];
      const linked =
        parent === node && prev === (children[index - 1] ?? null) && next === (children[index + 1] ?? null);
      pending.push([children[index], depth + 1, linked]);
    }
  }
  return lines;
}

function outcomeOf(build) {
  try {
    return linesOf(build());
  } catch {
    return ['the parser throws'];
  }
}

function differenceOf({ parseHtml, parseHtmlFragment }, markup, context) {
  const text = markup.toString();
  const ours = outcomeOf(() => (context ? parseHtmlFragment(markup, contextElement(context)) : parseHtml(markup)));
  const stock = outcomeOf(() => (context ? parseFragment(contextElement(context), text, STOCK) : parse(text, STOCK)));
  for (let index = 0; index < Math.max(ours.length, stock.length); index++) {
    if (ours[index] !== stock[index]) return { markup, text, context, ours: ours[index], stock: stock[index] };
  }
  return null;
}

/** Null when the trees are the same, from the text and from its UTF-8. With a `context`, it is parsed as a fragment. */
export function differenceFromStock(parser, text, context) {
  return differenceOf(parser, text, context) ?? differenceOf(parser, Buffer.from(text), context);
}
