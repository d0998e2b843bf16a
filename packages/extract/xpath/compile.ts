import type { AnyNode } from 'domhandler';
import { untilTreeChanges } from '../tree.js';
import { typeOf } from './analyse.js';
import { FUNCTIONS, patternOf } from './functions.js';
import { inDocumentOrder, topOf, type XNode } from './nodes.js';
import type { Expression } from './parse.js';
import { ANY_NODE, applyPredicates, compileStep, shorten, type Dialect, type Predicate } from './steps.js';
import {
  ARITHMETIC,
  COMPARISONS,
  toBoolean,
  toNumber,
  toText,
  type Context,
  type XType,
  type XValue,
} from './values.js';

/** A node-set may be cut short after `limit` nodes. */
export type Evaluate<Result = XValue> = (context: Context, limit?: number) => Result;

type Of<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

const CONTEXT_NODE: Expression = { kind: 'path', from: 'context', steps: [] };
const CASTS = { string: toText, number: toNumber, boolean: toBoolean };

function compileNodes(expression: Expression, dialect: Dialect): Evaluate<XNode[]> {
  const evaluate = compileExpression(expression, dialect);
  if (typeOf(expression) !== 'nodes') throw new Error(`expected nodes, found a ${typeOf(expression)}`);
  return evaluate as Evaluate<XNode[]>;
}

function compileAs(type: XType | null, expression: Expression, dialect: Dialect): (context: Context) => XValue {
  const evaluate = type === 'nodes' ? compileNodes(expression, dialect) : compileExpression(expression, dialect);
  if (type === null || type === 'nodes') return evaluate;
  const cast = CASTS[type];
  const limit = type === 'boolean' ? ANY_NODE : 1;
  return (context) => cast(evaluate(context, limit));
}

function compilePredicate(expression: Expression, dialect: Dialect): Predicate {
  if (typeOf(expression) !== 'number') return compileAs('boolean', expression, dialect) as Predicate;
  const evaluate = compileExpression(expression, dialect);
  return (context) => evaluate(context) === context.position;
}

function compileCall({ name, operands }: Of<'call'>, dialect: Dialect): Evaluate {
  const known = FUNCTIONS.get(name);
  if (!known) throw new Error(`XPath 1.0 has no function ${name}()`);
  const { takes, last, run } = known;
  const given = last === 'context' && operands.length === 0 ? [CONTEXT_NODE] : operands;
  const surplus = given.length - takes.length;
  if (surplus < (last === 'optional' ? -1 : 0) || (surplus > 0 && last !== 'repeats')) {
    throw new Error(`${name}() has too ${surplus < 0 ? 'few' : 'many'} arguments`);
  }
  const pattern = given[known.patternAt ?? given.length];
  // A bad pattern is refused with the spec, and not on every page.
  if (pattern?.kind === 'literal') patternOf(String(pattern.value));
  const readers = given.map((operand, at) =>
    compileAs(takes[Math.min(at, takes.length - 1)] ?? null, operand, dialect),
  );
  return (context) => run(readers.map((read) => read(context)) as never, context);
}

function compileOperator({ name, operands }: Of<'operator'>, dialect: Dialect): Evaluate {
  const [compare, calculate] = [COMPARISONS.get(name), ARITHMETIC.get(name)];
  const type = name === '|' ? 'nodes' : compare ? null : calculate ? 'number' : 'boolean';
  const [left, right] = [compileAs(type, operands[0], dialect), compileAs(type, operands[1], dialect)];
  if (compare) return (context) => compare(left(context), right(context));
  if (calculate) return (context) => calculate(left(context) as number, right(context) as number);
  if (name === 'and') return (context) => left(context) && right(context);
  if (name === 'or') return (context) => left(context) || right(context);
  return (context) => inDocumentOrder([left(context), right(context)].flat() as XNode[]);
}

function compilePath({ from, steps }: Of<'path'>, dialect: Dialect): Evaluate {
  const advances = shorten(steps).map((step) => compileStep(step, dialect, (test) => compilePredicate(test, dialect)));
  const follow = (start: XNode[], limit = Infinity): XNode[] =>
    advances.reduce((nodes, advance, at) => advance(nodes, at === advances.length - 1 ? limit : Infinity), start);
  if (from === 'context') return ({ node }, limit) => follow([node], limit);
  if (from === 'root') {
    // In a predicate, or under `each`, the same search would otherwise run for every node.
    const fromTop = untilTreeChanges((top: AnyNode) => follow([top]));
    return ({ node }) => fromTop(topOf(node));
  }
  const start = compileNodes(from, dialect);
  return (context, limit) => follow(start(context), limit);
}

/** Throws an Error for an unknown function or an argument of the wrong kind. */
export function compileExpression(expression: Expression, dialect: Dialect): Evaluate {
  switch (expression.kind) {
    case 'literal':
      return () => expression.value;
    case 'call':
      return compileCall(expression, dialect);
    case 'operator':
      return compileOperator(expression, dialect);
    case 'path':
      return compilePath(expression, dialect);
    case 'filter': {
      const source = compileNodes(expression.source, dialect);
      const predicates = expression.predicates.map((predicate) => compilePredicate(predicate, dialect));
      return (context) => applyPredicates(source(context), predicates);
    }
  }
}
