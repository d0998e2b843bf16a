import type { AnyNode, Element } from 'domhandler';
import { compileRegex } from '../regex.js';
import { attributeOf, elementsUnder, untilTreeChanges } from '../tree.js';
import { localNameOf } from '../xml/parse.js';
import { inDocumentOrder, isElementNode, nameOf, namespaceOf, stringValueOf, topOf, type XNode } from './nodes.js';
import { toNumber, toText, type Context, type XType, type XValue } from './values.js';

export interface XFunction {
  returns: XType;
  /** What each argument is converted to. Null leaves it as it is. */
  takes: (XType | null)[];
  /** The last argument may stand for the context node by its absence, be left out, or repeat. */
  last?: 'context' | 'optional' | 'repeats';
  /** The place of the argument that is a regular expression. */
  patternAt?: number;
  run(values: never, context: Context): XValue;
}

const elementsById = untilTreeChanges(
  (top: AnyNode) =>
    new Map(
      elementsUnder(top)
        .reverse()
        .map((element) => [attributeOf(element, 'id'), element]),
    ),
);

function id([wanted]: [XValue], { node }: Context): XNode[] {
  const names = (Array.isArray(wanted) ? wanted.map(stringValueOf).join(' ') : toText(wanted)).match(/\S+/g) ?? [];
  return inDocumentOrder(names.flatMap((name): Element | [] => elementsById(topOf(node)).get(name) ?? []));
}

function lang([wanted]: [string], context: Context): boolean {
  for (let node: XNode | null = context.node; node; node = node.parent) {
    const tag = isElementNode(node) ? (attributeOf(node, 'xml:lang') ?? attributeOf(node, 'lang')) : undefined;
    if (tag !== undefined) return `${tag}-`.toLowerCase().startsWith(`${wanted}-`.toLowerCase());
  }
  return false;
}

function substring([text, from, length]: [string, number, number?]): string {
  const start = Math.round(from);
  const end = length === undefined ? Infinity : start + Math.round(length);
  return [...text].filter((_, at) => at + 1 >= start && at + 1 < end).join('');
}

function translate([text, from, to]: [string, string, string]): string {
  const [sources, targets] = [[...from], [...to]];
  return text.replace(/[^]/gu, (character) => {
    const at = sources.indexOf(character);
    return at < 0 ? character : (targets[at] ?? '');
  });
}

const ofFirstNode = (read: (node: XNode) => string): XFunction => ({
  returns: 'string',
  takes: ['nodes'],
  last: 'context',
  run: ([[node]]: [XNode[]]) => (node ? read(node) : ''),
});

const ofText = (returns: XType, read: (text: string) => XValue): XFunction => ({
  returns,
  takes: ['string'],
  last: 'context',
  run: ([text]: [string]) => read(text),
});

const ofTwoTexts = (returns: XType, read: (text: string, part: string) => XValue): XFunction => ({
  returns,
  takes: ['string', 'string'],
  run: ([text, part]: [string, string]) => read(text, part),
});

const ofNumber = (read: (value: number) => number): XFunction => ({
  returns: 'number',
  takes: ['number'],
  run: ([value]: [number]) => read(value),
});

function hasClass(names: string[], { node }: Context): boolean {
  const own = isElementNode(node) ? (attributeOf(node, 'class') ?? '').split(/\s+/) : [];
  return names.every((name) => own.includes(name));
}

const MAX_KEPT_PATTERNS = 100;
const patterns = new Map<string, RegExp>();

/** Python's `\A` and `\Z` are understood, which JavaScript would take for letters. */
export function patternOf(source: string, flags = ''): RegExp {
  const key = `${flags}/${source}`;
  if (patterns.size > MAX_KEPT_PATTERNS) patterns.clear();
  if (!patterns.has(key)) {
    const anchored = source.replace(/\\[^]/g, (escape) => ({ '\\A': '^', '\\Z': '$' })[escape] ?? escape);
    patterns.set(key, compileRegex(anchored, flags.replace(/[^gims]/g, '')));
  }
  return patterns.get(key)!;
}

const regexTest: XFunction = {
  returns: 'boolean',
  takes: ['string', 'string', 'string'],
  last: 'optional',
  patternAt: 1,
  run: ([text, source, flags]: [string, string, string?]) => text.search(patternOf(source, flags)) >= 0,
};

const ofTwoSets = (keepsShared: boolean): XFunction => ({
  returns: 'nodes',
  takes: ['nodes', 'nodes'],
  run([nodes, others]: [XNode[], XNode[]]) {
    const shared = new Set(others);
    return nodes.filter((node) => shared.has(node) === keepsShared);
  },
});

/** XPath 1.0's core library, then what Scrapy adds to it and what people expect from XPath 2.0. */
export const FUNCTIONS = new Map(
  Object.entries<XFunction>({
    last: { returns: 'number', takes: [], run: (_, { size }) => size },
    position: { returns: 'number', takes: [], run: (_, { position }) => position },
    count: { returns: 'number', takes: ['nodes'], run: ([nodes]: [XNode[]]) => nodes.length },
    id: { returns: 'nodes', takes: [null], run: id },
    name: ofFirstNode(nameOf),
    'local-name': ofFirstNode((node) => localNameOf(nameOf(node))),
    'namespace-uri': ofFirstNode((node) => namespaceOf(node) ?? ''),

    string: ofText('string', (text) => text),
    'string-length': ofText('number', (text) => [...text].length),
    'normalize-space': ofText('string', (text) => text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '')),
    concat: { returns: 'string', takes: ['string', 'string'], last: 'repeats', run: (all: string[]) => all.join('') },
    'starts-with': ofTwoTexts('boolean', (text, part) => text.startsWith(part)),
    contains: ofTwoTexts('boolean', (text, part) => text.includes(part)),
    'substring-before': ofTwoTexts('string', (text, part) => text.slice(0, Math.max(0, text.indexOf(part)))),
    'substring-after': ofTwoTexts('string', (text, part) =>
      text.includes(part) ? text.slice(text.indexOf(part) + part.length) : '',
    ),
    substring: { returns: 'string', takes: ['string', 'number', 'number'], last: 'optional', run: substring },
    translate: { returns: 'string', takes: ['string', 'string', 'string'], run: translate },

    boolean: { returns: 'boolean', takes: ['boolean'], run: ([value]: [boolean]) => value },
    not: { returns: 'boolean', takes: ['boolean'], run: ([value]: [boolean]) => !value },
    true: { returns: 'boolean', takes: [], run: () => true },
    false: { returns: 'boolean', takes: [], run: () => false },
    lang: { returns: 'boolean', takes: ['string'], run: lang },

    number: { ...ofNumber((value) => value), last: 'context' },
    sum: {
      returns: 'number',
      takes: ['nodes'],
      run: ([nodes]: [XNode[]]) => nodes.reduce((sum, node) => sum + toNumber([node]), 0),
    },
    floor: ofNumber(Math.floor),
    ceiling: ofNumber(Math.ceil),
    round: ofNumber(Math.round),

    'has-class': { returns: 'boolean', takes: ['string'], last: 'repeats', run: hasClass },
    're:test': regexTest,
    're:replace': {
      returns: 'string',
      takes: ['string', 'string', 'string', 'string'],
      patternAt: 1,
      run: ([text, source, flags, replacement]: [string, string, string, string]) =>
        text.replace(patternOf(source, flags), replacement.replaceAll('$', '$$$$').replace(/\\(\d)/g, '$$$1')),
    },
    'set:difference': ofTwoSets(false),
    'set:intersection': ofTwoSets(true),
    matches: regexTest,
    'ends-with': ofTwoTexts('boolean', (text, part) => text.endsWith(part)),
    'lower-case': { returns: 'string', takes: ['string'], run: ([text]: [string]) => text.toLowerCase() },
    'upper-case': { returns: 'string', takes: ['string'], run: ([text]: [string]) => text.toUpperCase() },
  }),
);
