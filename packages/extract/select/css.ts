import { compile, type Options } from 'css-select';
import { isTraversal, parse, SelectorType, type Selector } from 'css-what';
import type { AnyNode, Element } from 'domhandler';
import * as domutils from 'domutils';
import type { Page } from '../page.js';
import { elementsUnder, isElement, nextNode } from '../tree.js';
import { localNameOf, prefixOf } from '../xml/parse.js';
import { compileCandidates } from './css-candidates.js';
import { Combinators } from './css-combinators.js';
import { positionTest, TEXT_PSEUDOS, type ElementTest } from './css-pseudos.js';
import { toStrictSelector } from './css-syntax.js';
import { prefixedNameTest, readAttribute, type Namespaces } from './names.js';

/** The first `limit` matches under `scope`, in document order. */
type Select = (scope: AnyNode, page: Page, limit?: number) => Element[];

export interface CssQuery {
  select: Select;
  /** Whether the element matches, as its own scope. */
  matches(element: Element, page: Page): boolean;
  isLocal: boolean;
  isSimplePath: boolean;
}

/** Prefixes under which `dc:creator` is a name, not a misspelt pseudo-class, without being declared. */
const COMMON_PREFIXES = new Set(
  'atom content dc dcterms g geo georss image itunes media news podcast rdf slash soap sy video wfw xhtml xs xsd yt'.split(
    ' ',
  ),
);
const SIMPLE_PSEUDO = /^(?:(?:first|last|only)-(?:child|of-type)|empty|root|scope|parent)$/;

interface Compilation {
  isXml: boolean;
  namespaces: Namespaces;
  texts: string[];
  combinators: Combinators;
  isScope: ElementTest;
  options: Options<AnyNode, Element> & { pseudos: Record<string, ElementTest> };
}

/** css-select takes our own tests as named pseudo-classes. */
function tokenFor(test: ElementTest, { options }: Compilation): Selector {
  const name = `test-${Object.keys(options.pseudos).length}`;
  options.pseudos[name] = test;
  return { type: SelectorType.Pseudo, name, data: null };
}

function tagToken(written: string, compilation: Compilation): Selector {
  const name = compilation.isXml ? written : written.toLowerCase();
  if (name.includes(':')) {
    const matches = prefixedNameTest(prefixOf(name), localNameOf(name), compilation.namespaces);
    return tokenFor((element) => matches(element.name, () => element.namespace), compilation);
  }
  // SVG has names such as `linearGradient`.
  if (name !== written) return tokenFor((element) => element.name.toLowerCase() === name, compilation);
  return { type: SelectorType.Tag, name, namespace: null };
}

function anyOf(tests: ElementTest[]): ElementTest {
  return tests.length === 1 ? tests[0]! : (element) => tests.some((test) => test(element));
}

/** `:is()`, `:where()`, `:not()` or `:has()`. */
function logicalTest(name: string, list: Selector[][], compilation: Compilation): ElementTest {
  const { combinators } = compilation;
  if (name === 'has') {
    const relative = list.map((tokens) => (isScope(tokens[0]!) ? tokens.slice(1) : tokens));
    return anyOf(rewrite(relative, compilation).map((tokens) => combinators.finding(tokens)));
  }
  if (!['is', 'where', 'not'].includes(name)) throw new Error(`there is no pseudo-class :${name}`);
  const matches = anyOf(rewrite(list, compilation).map((tokens) => combinators.matching(tokens)));
  return name === 'not' ? (element) => !matches(element) : matches;
}

function rewriteToken(token: Selector, compilation: Compilation): Selector {
  if (token.type === SelectorType.Tag) {
    return tagToken(token.namespace ? `${token.namespace}:${token.name}` : token.name, compilation);
  }
  if (token.type === SelectorType.Universal && token.namespace) return tagToken(`${token.namespace}:*`, compilation);
  if (token.type === SelectorType.Attribute && token.namespace !== null) {
    return { ...token, namespace: null, name: token.namespace ? `${token.namespace}:${token.name}` : token.name };
  }
  if (token.type !== SelectorType.Pseudo) return token;
  const { name, data } = token;
  if (name === 'first' || name === 'last') throw new Error(`:${name} is not CSS; use "pick" or :${name}-child`);
  const textTest = TEXT_PSEUDOS.get(name);
  if (textTest) {
    if (data === null) throw new Error(`:${name} needs a text in brackets`);
    // css-what reads the argument of :matches as a selector, so there our index has become a tag name.
    const index = Array.isArray(data) ? (data[0]?.[0] as { name: string }).name : data;
    return tokenFor(textTest(compilation.texts[Number(index)] ?? ''), compilation);
  }
  if (name === 'scope') return tokenFor(compilation.isScope, compilation);
  if (Array.isArray(data)) return tokenFor(logicalTest(name, data, compilation), compilation);
  const compileInner = (inner: string): ElementTest => logicalTest('is', parse(inner), compilation);
  const test = positionTest(name, data ?? '', compileInner);
  return test ? tokenFor(test, compilation) : token;
}

function rewrite(list: Selector[][], compilation: Compilation): Selector[][] {
  if (list.length === 0) throw new Error('the selector is empty');
  return list.map((tokens) => {
    const last = tokens.at(-1);
    if (!last || isTraversal(last)) throw new Error('the selector ends in a combinator');
    return tokens.map((token) => rewriteToken(token, compilation));
  });
}

/** Escapes the colon of `dc:creator`, which CSS would read as a pseudo-class. */
function escapePrefixes(selector: string, namespaces: Namespaces): string {
  return selector.replace(
    /"[^"]*"|(?<![^\s>+~,(])([\w-]+):([\w-]+)(?![\w(-])/g,
    (whole, prefix?: string, local = '') => {
      const isPrefix = prefix && (namespaces.has(prefix) || COMMON_PREFIXES.has(prefix));
      return isPrefix && !SIMPLE_PSEUDO.test(local as string) ? `${prefix}\\:${local}` : whole;
    },
  );
}

function adapterFor(isXml: boolean, namespaces: Namespaces): Options<AnyNode, Element>['adapter'] {
  const read = (element: Element, name: string): string | undefined => readAttribute(element, name, isXml, namespaces);
  return {
    ...domutils,
    isTag: isElement,
    getAttributeValue: read,
    hasAttrib: (element, name) => read(element, name) !== undefined,
  };
}

function isWithin(node: AnyNode | null, scope: AnyNode): boolean {
  while (node && node !== scope) node = node.parent;
  return node === scope;
}

/** How many siblings after the scope a selector can reach. */
function siblingReach(tokens: Selector[]): number {
  const steps = tokens.filter(isTraversal).map(({ type }) => type);
  const startsAtScope = tokens[0] && (isTraversal(tokens[0]) || isScope(tokens[0]));
  const sideways = steps.findIndex((type) => type !== SelectorType.Adjacent && type !== SelectorType.Sibling);
  const leading = startsAtScope ? steps.slice(0, sideways < 0 ? undefined : sideways) : [];
  return leading.includes(SelectorType.Sibling) ? Infinity : leading.length;
}

function isScope(token: Selector): boolean {
  return token.type === SelectorType.Pseudo && token.name === 'scope';
}

const SIMPLE_TOKENS: string[] = ['tag', 'universal', 'attribute', 'child', 'descendant'];

const isSimple = (token: Selector): boolean => SIMPLE_TOKENS.includes(token.type);

/** The first compound of a longer selector may match the scope itself, where a pseudo-class could ask about siblings. */
function isLocal(tokens: Selector[]): boolean {
  const head = tokens.slice(0, Math.max(0, tokens.findIndex(isTraversal)));
  return siblingReach(tokens) === 0 && head.every((token) => isSimple(token) || isScope(token));
}

function compileFor(source: string, isXml: boolean, namespaces: Namespaces): CssQuery {
  const { selector, texts } = toStrictSelector(source);
  const adapter = adapterFor(isXml, namespaces);
  const options = { xmlMode: isXml, adapter, cacheResults: false, pseudos: {} };
  const combinators = new Combinators((compound) => compile([compound], options));
  let current: AnyNode | null = null;
  const isCurrent: ElementTest = (element) => (current && isElement(current) ? element : element.parent) === current;
  const compilation: Compilation = { isXml, namespaces, texts, options, combinators, isScope: isCurrent };

  const written = parse(escapePrefixes(selector, namespaces));
  const list = rewrite(written, compilation);
  const reach = Math.max(...written.map(siblingReach));
  const candidatesIn = compileCandidates(list);
  const atScope = tokenFor(isCurrent, compilation);
  const inScope = tokenFor((element) => !current?.parent || isWithin(element, current), compilation);
  const scoped = list.map((tokens, index) => {
    if (tokens[0] && isTraversal(tokens[0])) return [atScope, ...tokens];
    if (written[index]?.some(isScope)) return tokens;
    return reach > 0 || tokens.some(isTraversal) ? [inScope, ...tokens] : tokens;
  });
  const matches = anyOf(scoped.map((tokens) => combinators.matching(tokens)));

  const select: Select = (scope, page, limit = Infinity) => {
    const found: Element[] = [];
    current = scope;
    if (!scope.parent && scope === page.document) {
      for (const element of candidatesIn(page)) if (matches(element) && found.push(element) >= limit) break;
    } else {
      for (let node = nextNode(scope, scope); node && found.length < limit; node = nextNode(node, scope)) {
        if (isElement(node) && matches(node)) found.push(node);
      }
    }
    for (let node = scope.next, left = reach; node && left > 0 && found.length < limit; node = node.next) {
      if (!isElement(node)) continue;
      left--;
      for (const element of [node, ...elementsUnder(node)]) if (matches(element)) found.push(element);
    }
    current = null;
    combinators.forget();
    return found;
  };
  const matchesItself = (element: Element): boolean => {
    current = element;
    const isMatch = matches(element);
    current = null;
    combinators.forget();
    return isMatch;
  };
  return {
    select,
    matches: matchesItself,
    isLocal: written.every(isLocal),
    isSimplePath: written.flat().every(isSimple),
  };
}

/** Compiles a selector for HTML, where letter case does not matter, and for XML. Throws if it is not valid. */
export function compileCss(source: string, namespaces: Namespaces): CssQuery {
  const inHtml = compileFor(source, false, namespaces);
  let inXml: CssQuery | undefined;
  const queryFor = (page: Page): CssQuery =>
    page.kind === 'xml' ? (inXml ??= compileFor(source, true, namespaces)) : inHtml;
  return {
    ...inHtml,
    select: (scope, page, limit) => queryFor(page).select(scope, page, limit),
    matches: (element, page) => queryFor(page).matches(element, page),
  };
}
