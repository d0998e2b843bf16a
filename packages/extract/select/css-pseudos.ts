import type { Element, ParentNode } from 'domhandler';
import nthCheck from 'nth-check';
import { compileRegex } from '../regex.js';
import { collapseSpace, ownTextOf, rawTextOf, textOf } from '../text.js';
import { attributeOf, isElement, untilTreeChanges } from '../tree.js';

export type ElementTest = (element: Element) => boolean;

function containing(read: (element: Element) => string, text: string, ignoreCase: boolean): ElementTest {
  const wanted = collapseSpace(ignoreCase ? text.toLowerCase() : text);
  return (element) => (ignoreCase ? read(element).toLowerCase() : read(element)).includes(wanted);
}

function matching(read: (element: Element) => string | undefined, source: string): ElementTest {
  const pattern = compileRegex(source);
  return (element) => {
    const text = read(element);
    return text !== undefined && pattern.test(text);
  };
}

/** `:lang(de, "*-CH")`: the nearest `lang` starts with the range's first subtag, and has its others in their order. */
function inLanguage(ranges: string): ElementTest {
  const patterns = (ranges.match(/[\w*-]+/g) ?? []).map((range) =>
    range.replaceAll('*', '[^-]+').replace(/-(?!\])/g, '(?:-[^-]+)*-'),
  );
  if (patterns.length === 0) throw new Error(':lang() needs a language, such as de');
  const pattern = new RegExp(`^(?:${patterns.join('|')})(?:-|$)`, 'i');
  return (element) => {
    for (let node: ParentNode | null = element; node && isElement(node); node = node.parent) {
      const tag = attributeOf(node, 'xml:lang') ?? attributeOf(node, 'lang');
      if (tag !== undefined) return pattern.test(tag.replaceAll('_', '-'));
    }
    return false;
  };
}

/** Pseudo-classes that take text, by their lower-case names. */
export const TEXT_PSEUDOS = new Map<string, (text: string) => ElementTest>([
  // jQuery's minds case and jsoup's does not. Minding it only when the text has a capital serves users of both.
  ['contains', (text) => containing(textOf, text, text === text.toLowerCase())],
  ['icontains', (text) => containing(textOf, text, true)],
  ['containsown', (text) => containing(ownTextOf, text, true)],
  ['containsdata', (text) => containing(rawTextOf, text, true)],
  ['containswholetext', (text) => (element) => rawTextOf(element).includes(text)],
  ['matches', (source) => matching(textOf, source)],
  ['matchesown', (source) => matching(ownTextOf, source)],
  ['lang', inLanguage],
  ['attribute-prefix', (prefix) => (element) => Object.keys(element.attribs).some((name) => name.startsWith(prefix))],
  [
    'attribute-matches',
    (text) => {
      const name = text.slice(0, text.indexOf('='));
      return matching((element) => attributeOf(element, name), text.slice(name.length + 1));
    },
  ],
]);

interface Counting {
  fromEnd?: boolean;
  byType?: boolean;
  among?: ElementTest;
}

function countSiblings(parent: ParentNode, { fromEnd, byType, among }: Counting): Map<Element, number> {
  const siblings = parent.children.filter(isElement).filter(among ?? Boolean);
  const counts = new Map<string, number>();
  const positions = new Map<Element, number>();
  for (const sibling of fromEnd ? siblings.reverse() : siblings) {
    const group = byType ? sibling.name : '';
    const position = counts.get(group) ?? 0;
    positions.set(sibling, position);
    counts.set(group, position + 1);
  }
  return positions;
}

/** Counts each parent's children once. Counting afresh for each element is quadratic in a long table. */
function atPosition(accepts: (position: number) => boolean, counting: Counting): ElementTest {
  const positionsUnder = untilTreeChanges((parent: ParentNode) => countSiblings(parent, counting));
  return (element) => {
    const position = element.parent ? positionsUnder(element.parent).get(element) : undefined;
    return position !== undefined && accepts(position);
  };
}

/** The test for `:nth-…()`, or jsoup's `:eq()`, `:lt()` and `:gt()`. Undefined for any other name. */
export function positionTest(
  name: string,
  argument: string,
  compile: (selector: string) => ElementTest,
): ElementTest | undefined {
  if (name === 'eq' || name === 'lt' || name === 'gt') {
    if (!/^\s*\d+\s*$/.test(argument)) throw new Error(`:${name}() takes an index from 0`);
    const sign = { lt: -1, eq: 0, gt: 1 }[name];
    return atPosition((position) => Math.sign(position - Number(argument)) === sign, {});
  }
  if (!/^nth-(?:last-|)(?:child|of-type)$/.test(name)) return undefined;
  const [formula = '', among] = argument.split(/\sof\s(.*)/s);
  if (!formula.trim()) throw new Error(`:${name}() takes a number or a formula such as 2n+1`);
  return atPosition(nthCheck(formula), {
    fromEnd: name.includes('last'),
    byType: name.endsWith('type'),
    among: among ? compile(among) : undefined,
  });
}
