// css-select tests each compound selector. The combinators are ours, because its own search the same siblings and
// ancestors again for every element, which is quadratic in a long list and worse in a deep tree.
import { isTraversal, SelectorType, type Selector } from 'css-what';
import type { AnyNode, Element } from 'domhandler';
import { nextElementSibling, prevElementSibling } from 'domutils';
import { isElement, nextNode } from '../tree.js';
import type { ElementTest } from './css-pseudos.js';

type Move = (element: Element) => Element | null;

const parentOf: Move = ({ parent }) => (parent && isElement(parent) ? parent : null);

function atNext(move: Move, test: ElementTest): ElementTest {
  return (element) => {
    const next = move(element);
    return next !== null && test(next);
  };
}

function hasDescendant(element: Element, test: ElementTest): boolean {
  for (let node: AnyNode | null = nextNode(element, element); node; node = nextNode(node, element)) {
    if (isElement(node) && test(node)) return true;
  }
  return false;
}

function unsupported(): never {
  throw new Error('the combinators are a space, ">", "+" and "~"');
}

export class Combinators {
  private readonly memories: Map<Element, boolean>[] = [];

  constructor(private readonly compileCompound: (tokens: Selector[]) => ElementTest) {}

  /** To be called after each search, since answers depend on its scope and its tree. */
  forget(): void {
    for (const memory of this.memories) if (memory.size > 0) memory.clear();
  }

  /** Whether an element matches the selector. */
  matching(tokens: Selector[]): ElementTest {
    const at = tokens.findLastIndex(isTraversal);
    const own = this.compound(tokens.slice(at + 1));
    if (at < 0) return own;
    const related = this.backward(tokens[at]!, this.matching(tokens.slice(0, at)));
    return (element) => own(element) && related(element);
  }

  /** Whether the selector finds anything from an element, as in `:has()`. */
  finding(tokens: Selector[]): ElementTest {
    const [combinator, ...rest] = isTraversal(tokens[0]!)
      ? tokens
      : [{ type: SelectorType.Descendant } as const, ...tokens];
    const at = rest.findIndex(isTraversal);
    const own = this.compound(at < 0 ? rest : rest.slice(0, at));
    const further = at < 0 ? null : this.remembered(this.finding(rest.slice(at)));
    return this.forward(combinator!, further ? (element) => own(element) && further(element) : own);
  }

  private compound(tokens: Selector[]): ElementTest {
    if (tokens.length === 0) throw new Error('a combinator has nothing before it');
    return this.compileCompound(tokens);
  }

  private backward({ type }: Selector, test: ElementTest): ElementTest {
    if (type === SelectorType.Child) return atNext(parentOf, test);
    if (type === SelectorType.Descendant) return this.anyAlong(parentOf, test);
    if (type === SelectorType.Adjacent) return atNext(prevElementSibling, test);
    return type === SelectorType.Sibling ? this.anyAlong(prevElementSibling, test) : unsupported();
  }

  private forward({ type }: Selector, test: ElementTest): ElementTest {
    if (type === SelectorType.Child) return ({ children }) => children.some((child) => isElement(child) && test(child));
    if (type === SelectorType.Descendant) return (element) => hasDescendant(element, test);
    if (type === SelectorType.Adjacent) return atNext(nextElementSibling, test);
    return type === SelectorType.Sibling ? this.anyAlong(nextElementSibling, test) : unsupported();
  }

  private newMemory(): Map<Element, boolean> {
    return this.memories[this.memories.push(new Map()) - 1]!;
  }

  private remembered(test: ElementTest): ElementTest {
    const memory = this.newMemory();
    return (element) => {
      if (!memory.has(element)) memory.set(element, test(element));
      return memory.get(element)!;
    };
  }

  private anyAlong(move: Move, test: ElementTest): ElementTest {
    const memory = this.newMemory();
    return (element) => {
      const passed: Element[] = [];
      let answer: boolean | undefined;
      for (let next = move(element); next && answer === undefined; next = move(next)) {
        answer = memory.get(next) ?? (test(next) || undefined);
        passed.push(next);
      }
      for (const each of passed) memory.set(each, answer ?? false);
      return answer ?? false;
    };
  }
}
