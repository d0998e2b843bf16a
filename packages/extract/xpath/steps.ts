import { prefixedNameTest, type Namespaces } from '../select/names.js';
import { localNameOf, prefixOf } from '../xml/parse.js';
import { isPositional } from './analyse.js';
import { WALKS } from './axes.js';
import { inDocumentOrder, isElementNode, isVisible, nameOf, namespaceOf, targetOf, type XNode } from './nodes.js';
import type { Expression, Step } from './parse.js';
import type { Context } from './values.js';

export interface Dialect {
  isXml: boolean;
  namespaces: Namespaces;
}

export type Predicate = (context: Context) => boolean;

/** As a limit: any one node will do, which spares walking a reverse axis to its far end. */
export const ANY_NODE = 0;

/** Gives at least the first `limit` nodes. */
export type Advance = (contexts: XNode[], limit: number) => XNode[];

type NodeFilter = (node: XNode) => boolean;

/** As in CSS, a name without a prefix matches one written without, whatever the default namespace is. */
function nameFilter(written: string, { isXml, namespaces }: Dialect): NodeFilter {
  if (written === '*') return () => true;
  const name = isXml ? written : written.toLowerCase();
  if (name.includes(':') && isXml) {
    const matches = prefixedNameTest(prefixOf(name), localNameOf(name), namespaces);
    return (node) => matches(nameOf(node), () => namespaceOf(node));
  }
  if (isXml) return (node) => nameOf(node) === name;
  // The HTML parser files `xlink:href` under `href`, and gives SVG's names their capitals.
  const stored = name.replace(/^(?:xlink|\*):/, '');
  return (node) => {
    const found = nameOf(node);
    return found.length === stored.length && found.toLowerCase() === stored;
  };
}

function nodeFilter({ axis, test }: Step, dialect: Dialect): NodeFilter {
  if (test.kind === 'name') {
    const hasName = nameFilter(test.name, dialect);
    return axis === 'attribute' || axis === 'namespace' ? hasName : (node) => isElementNode(node) && hasName(node);
  }
  const { kind, target } = test;
  if (kind === 'processing-instruction') return (node) => targetOf(node) === (target ?? targetOf(node) ?? '');
  return kind === 'node' ? isVisible : (node) => (node.type as string) === kind && isVisible(node);
}

export function applyPredicates(nodes: XNode[], predicates: Predicate[]): XNode[] {
  return predicates.reduce(
    (kept, holds) => kept.filter((node, at) => holds({ node, position: at + 1, size: kept.length })),
    nodes,
  );
}

/** Reads `//a` as `descendant::a` where that is the same, which spares a list of every node and a sort. */
export function shorten(steps: Step[]): Step[] {
  const shortened: Step[] = [];
  for (const step of steps) {
    const last = shortened.at(-1);
    const isAnyDepth = last?.axis === 'descendant-or-self' && last.test.kind === 'node' && last.predicates.length === 0;
    if (isAnyDepth && step.axis === 'child' && !step.predicates.some(isPositional)) {
      shortened.splice(-1, 1, { ...step, axis: 'descendant' });
    } else shortened.push(step);
  }
  return shortened;
}

export function compileStep(step: Step, dialect: Dialect, compile: (predicate: Expression) => Predicate): Advance {
  const { axis, predicates } = step;
  const walk = WALKS[axis];
  const isReverse = axis.startsWith('ancestor') || axis.startsWith('preceding');
  const keepsOrder = axis === 'self' || axis === 'attribute' || axis === 'namespace';
  const passesTest = nodeFilter(step, dialect);

  const firstPositional = predicates.find(isPositional);
  const plain = predicates.slice(0, firstPositional && predicates.indexOf(firstPositional)).map(compile);
  const positional = predicates.slice(plain.length).map(compile);
  const accepts: NodeFilter = (node) =>
    passesTest(node) && plain.every((holds) => holds({ node, position: 1, size: 1 }));
  // With `following-sibling::dd[1]` the walk ends at the first dd. Going on would be quadratic in a long list.
  const lastWanted = firstPositional?.kind === 'literal' ? Number(firstPositional.value) : Infinity;

  function fromOne(context: XNode, limit: number): XNode[] {
    const wanted = firstPositional ? lastWanted : isReverse && limit !== ANY_NODE ? Infinity : limit;
    const found: XNode[] = [];
    walk(context, (node) => accepts(node) && found.push(node) >= wanted);
    const kept = applyPredicates(found, positional);
    return isReverse ? kept.reverse() : kept;
  }

  /** A walk that meets an earlier one would only repeat it from there on. */
  function fromMany(contexts: XNode[]): XNode[] {
    const seen = new Set<XNode>();
    const found: XNode[] = [];
    for (const context of axis === 'preceding' ? contexts.slice(-1) : contexts) {
      walk(context, (node) => {
        if (seen.has(node)) return true;
        seen.add(node);
        if (accepts(node)) found.push(node);
        return false;
      });
    }
    return found;
  }

  const mayOverlap = !firstPositional && !keepsOrder && axis !== 'child';
  return (contexts, limit) => {
    if (contexts.length === 1) return fromOne(contexts[0]!, limit);
    const found = mayOverlap ? fromMany(contexts) : contexts.flatMap((context) => fromOne(context, limit));
    return keepsOrder ? found : inDocumentOrder(found);
  };
}
