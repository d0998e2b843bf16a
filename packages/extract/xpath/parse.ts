export const AXES = [
  'ancestor',
  'ancestor-or-self',
  'attribute',
  'child',
  'descendant',
  'descendant-or-self',
  'following',
  'following-sibling',
  'namespace',
  'parent',
  'preceding',
  'preceding-sibling',
  'self',
] as const;

export type Axis = (typeof AXES)[number];

const NODE_KINDS = ['node', 'text', 'comment', 'processing-instruction'] as const;

/** A name as written, with its prefix or a `*`, or a kind of node. */
export type NodeTest = { kind: 'name'; name: string } | { kind: (typeof NODE_KINDS)[number]; target?: string };

export interface Step {
  axis: Axis;
  test: NodeTest;
  predicates: Expression[];
}

export type Expression =
  | { kind: 'literal'; value: string | number }
  | { kind: 'call'; name: string; operands: Expression[] }
  | { kind: 'operator'; name: string; operands: [Expression, Expression] }
  | { kind: 'filter'; source: Expression; predicates: Expression[] }
  | { kind: 'path'; from: 'root' | 'context' | Expression; steps: Step[] };

/** From the loosest binding to the tightest. */
const PRECEDENCE = [['or'], ['and'], ['=', '!='], ['<', '<=', '>', '>='], ['+', '-'], ['*', 'div', 'mod']];
const MAX_NESTING = 100;

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.·-]*`;
const TOKEN = new RegExp(
  String.raw`"[^"]*"|'[^']*'|\d+\.?\d*|\.\d+|\.\.|::|//|[!<>]=|(?:${NAME}|\*)(?::(?:${NAME}|\*))?|\S`,
  'gu',
);

const isName = (token = ''): boolean => /^[\p{L}_*]/u.test(token);
const isString = (token = ''): boolean => token.length > 1 && /^["']/.test(token);
const anyNode = (axis: Axis): Step => ({ axis, test: { kind: 'node' }, predicates: [] });

class Parser {
  private readonly tokens: string[];
  private index = 0;
  private nesting = 0;

  constructor(source: string) {
    this.tokens = source.match(TOKEN) ?? [];
  }

  whole(): Expression {
    const expression = this.binary();
    if (this.peek() !== undefined) this.fail('the end');
    return expression;
  }

  private peek(ahead = 0): string | undefined {
    return this.tokens[this.index + ahead];
  }

  private take(...wanted: string[]): string | undefined {
    return wanted.includes(this.peek() ?? '') ? this.tokens[this.index++] : undefined;
  }

  private expect(token: string): void {
    if (!this.take(token)) this.fail(`"${token}"`);
  }

  private fail(expected: string): never {
    const found = this.peek();
    if (found === '"' || found === "'") throw new Error(`a ${found} is not closed`);
    if (found === '$') throw new Error('there are no variables');
    throw new Error(`expected ${expected}, found ${found === undefined ? 'the end' : `"${found}"`}`);
  }

  private binary(level = 0): Expression {
    const names = PRECEDENCE[level];
    if (!names) return this.unary();
    let left = this.binary(level + 1);
    for (let name = this.take(...names); name; name = this.take(...names)) {
      left = { kind: 'operator', name, operands: [left, this.binary(level + 1)] };
    }
    return left;
  }

  private unary(): Expression {
    if (++this.nesting > MAX_NESTING) throw new Error(`it is nested more than ${MAX_NESTING} levels deep`);
    const expression: Expression = this.take('-')
      ? { kind: 'operator', name: '*', operands: [{ kind: 'literal', value: -1 }, this.unary()] }
      : this.union();
    this.nesting--;
    return expression;
  }

  private union(): Expression {
    let left = this.path();
    while (this.take('|')) left = { kind: 'operator', name: '|', operands: [left, this.path()] };
    return left;
  }

  private path(): Expression {
    const primary = this.primary();
    if (primary) {
      const predicates = this.predicates();
      const from: Expression = predicates.length > 0 ? { kind: 'filter', source: primary, predicates } : primary;
      const steps = this.furtherSteps();
      return steps.length > 0 ? { kind: 'path', from, steps } : from;
    }
    if (!this.peek()?.startsWith('/')) {
      return { kind: 'path', from: 'context', steps: [this.step(), ...this.furtherSteps()] };
    }
    const next = this.peek(1) ?? '';
    const isBareRoot = !isName(next) && !['.', '..', '@'].includes(next) && this.take('/');
    return { kind: 'path', from: 'root', steps: isBareRoot ? [] : this.furtherSteps() };
  }

  private primary(): Expression | null {
    const token = this.peek() ?? '';
    if (isString(token) || /^\.?\d/.test(token)) {
      this.index++;
      return { kind: 'literal', value: isString(token) ? token.slice(1, -1) : Number(token) };
    }
    if (this.take('(')) {
      const inner = this.binary();
      this.expect(')');
      return inner;
    }
    if (!isName(token) || this.peek(1) !== '(' || NODE_KINDS.some((kind) => kind === token)) return null;
    this.index += 2;
    const operands = this.peek() === ')' ? [] : [this.binary()];
    while (this.take(',')) operands.push(this.binary());
    this.expect(')');
    return { kind: 'call', name: token, operands };
  }

  private furtherSteps(): Step[] {
    const steps: Step[] = [];
    for (let slash = this.take('/', '//'); slash; slash = this.take('/', '//')) {
      if (slash === '//') steps.push(anyNode('descendant-or-self'));
      steps.push(this.step());
    }
    return steps;
  }

  private step(): Step {
    const dots = this.take('.', '..');
    if (dots) return { ...anyNode(dots === '.' ? 'self' : 'parent'), predicates: this.predicates() };
    return { axis: this.axis(), test: this.nodeTest(), predicates: this.predicates() };
  }

  private axis(): Axis {
    if (this.take('@')) return 'attribute';
    if (this.peek(1) !== '::') return 'child';
    const axis = AXES.find((name) => name === this.peek()) ?? this.fail('an axis');
    this.index += 2;
    return axis;
  }

  private nodeTest(): NodeTest {
    const name = this.peek();
    if (name === undefined || !isName(name)) this.fail('a name');
    if (this.peek(1) !== '(') {
      this.index++;
      return { kind: 'name', name };
    }
    const kind = NODE_KINDS.find((known) => known === name) ?? this.fail('a name, text(), comment() or node()');
    this.index += 2;
    const hasTarget = kind === 'processing-instruction' && isString(this.peek());
    const target = hasTarget ? this.tokens[this.index++]?.slice(1, -1) : undefined;
    this.expect(')');
    return { kind, target };
  }

  private predicates(): Expression[] {
    const predicates: Expression[] = [];
    while (this.take('[')) {
      predicates.push(this.binary());
      this.expect(']');
    }
    return predicates;
  }
}

/** Parses XPath 1.0. Throws an Error that says what was expected. */
export function parseXPath(source: string): Expression {
  return new Parser(source).whole();
}
