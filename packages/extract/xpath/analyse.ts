import { FUNCTIONS } from './functions.js';
import type { Axis, Expression, Step } from './parse.js';
import { ARITHMETIC, type XType } from './values.js';

/** Without variables, every type is known before a document is seen. */
export function typeOf(expression: Expression): XType {
  switch (expression.kind) {
    case 'literal':
      return typeof expression.value === 'number' ? 'number' : 'string';
    case 'call':
      return FUNCTIONS.get(expression.name)?.returns ?? 'nodes';
    case 'operator':
      return expression.name === '|' ? 'nodes' : ARITHMETIC.has(expression.name) ? 'number' : 'boolean';
    default:
      return 'nodes';
  }
}

/** The parts that are evaluated in the expression's own context. */
function partsOf(expression: Expression): Expression[] {
  if ('operands' in expression) return expression.operands;
  if (expression.kind === 'filter') return [expression.source];
  return expression.kind === 'path' && typeof expression.from === 'object' ? [expression.from] : [];
}

function asksPosition(expression: Expression): boolean {
  const isAsking = expression.kind === 'call' && (expression.name === 'position' || expression.name === 'last');
  return isAsking || partsOf(expression).some(asksPosition);
}

/** Whether a predicate depends on a node's place among the candidates, and not just on the node. */
export function isPositional(predicate: Expression): boolean {
  return typeOf(predicate) === 'number' || asksPosition(predicate);
}

const DOWNWARD: Axis[] = ['child', 'descendant', 'descendant-or-self', 'self'];
const UPWARD: Axis[] = ['parent', 'ancestor', 'ancestor-or-self', 'self'];

/** As `../@id` does. Attributes are all that is known of an element whose end has not been read. */
function readsOpenTags(steps: Step[]): boolean {
  const isClimb = ({ axis }: Step): boolean => UPWARD.includes(axis);
  const hasNoPredicates = steps.every(({ predicates }) => predicates.length === 0);
  return hasNoPredicates && steps.at(-1)?.axis === 'attribute' && steps.slice(0, -1).every(isClimb);
}

function needsOnlyOpenTags(expression: Expression): boolean {
  if (expression.kind === 'path') return expression.from === 'context' && readsOpenTags(expression.steps);
  if (expression.kind === 'literal') return true;
  if (expression.kind === 'filter' || expression.name === 'id') return false;
  const readsOwnText = expression.operands.length === 0 && /string|space|number/.test(expression.name);
  return !readsOwnText && expression.operands.every(needsOnlyOpenTags);
}

/** Whether it needs no more than the context node, what that holds, and the attributes of its ancestors. */
export function isLocal(expression: Expression): boolean {
  if (expression.kind === 'call' && expression.name === 'id') return false;
  if (!partsOf(expression).every(isLocal)) return false;
  if (expression.kind === 'filter') return expression.predicates.every(isLocal);
  if (expression.kind !== 'path') return true;
  const staysInside = ({ axis, predicates }: Step): boolean =>
    (axis === 'attribute' || DOWNWARD.includes(axis)) && predicates.every(isLocal);
  return expression.from !== 'root' && (readsOpenTags(expression.steps) || expression.steps.every(staysInside));
}

/** Whether it finds elements by nothing but their own and their ancestors' names and attributes. */
export function isSimplePath(expression: Expression): boolean {
  if (expression.kind === 'operator') return expression.name === '|' && expression.operands.every(isSimplePath);
  if (expression.kind !== 'path' || typeof expression.from === 'object') return false;
  const isSimple = ({ axis, predicates }: Step): boolean =>
    DOWNWARD.includes(axis) && predicates.every((test) => !isPositional(test) && needsOnlyOpenTags(test));
  return expression.steps.at(-1)?.test.kind === 'name' && expression.steps.every(isSimple);
}
