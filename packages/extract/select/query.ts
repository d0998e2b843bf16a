import type { AnyNode, Element } from 'domhandler';
import { InputError, messageOf } from '../../contracts/errors.js';
import type { SourceSpec } from '../../contracts/extraction-spec.js';
import { MAX_DEPTH } from '../limits.js';
import { readLooseJson } from '../outputs/loose-json.js';
import { parseMarkup, type Page } from '../page.js';
import { rawTextOf } from '../text.js';
import { isElement, untilTreeChanges } from '../tree.js';
import { splitAttribute } from './css-syntax.js';
import { compileCss } from './css.js';
import { compileKey, isKeyPath } from './keys.js';
import type { Namespaces } from './names.js';
import { compileScrapy, selectOrSelf, type ScrapyQuery } from './scrapy.js';

/** A match that is not a node: part of a JSON body, or what an XPath function returns. */
export class Value {
  constructor(
    readonly value: unknown,
    /** The row or cell of a table that it was read from. */
    readonly node?: Element,
  ) {}
}

export type Match = AnyNode | Value;

export interface Query {
  /** At least the first `limit` matches. */
  find(scope: Match, page: Page, limit?: number): Match[];
  /** The attribute that the selector itself names, as in `a@href`. */
  attr?: string;
  /** Whether it is a JSONPath to one place, so that an array there is the list meant. */
  isSingular?: boolean;
  /** Whether it finds nothing because a JSON array on its way is empty, and not because the path is wrong. */
  meetsEmptyArray?(scope: Match, page: Page): boolean;
  /** Whether it needs nothing that comes before or after its scope. */
  isLocal?: boolean;
  /** Whether an element's start tag, with those of its ancestors, settles if it matches. */
  isSimplePath?: boolean;
}

export type Language = keyof SourceSpec;

const SCOPE_ITSELF: Query = { find: (scope) => [scope], isLocal: true };

const LANGUAGE_NAMES = { css: 'CSS selector', xpath: 'XPath', json: 'JSONPath' };

/** A step, a function or an axis: `//a`, `rss/channel`, `count(a)`, `parent::a`. No CSS selector starts so. */
const XPATH_START =
  /^\s*(?:\.?\/|\.\.|\(|\.\s*$|[\w:.*-]+(?:\/|\[[^\]]*\]\/|\[\d+\])|(?:re:|set:)?[a-z-]+\(|(?:ancestor|attribute|child|descendant|following|parent|preceding|self)[a-z-]*::)/;

export function languageOf(selector: string): Language {
  if (/^\s*\$/.test(selector)) return 'json';
  return XPATH_START.test(selector) ? 'xpath' : 'css';
}

export function rootOf(page: Page): Match {
  return page.kind === 'json' ? new Value(page.json) : page.document;
}

/** Markup held in a JSON string can be searched like any other. */
function asNode(scope: Match, page: Page): AnyNode | null {
  if (!(scope instanceof Value)) return scope;
  if (scope.node) return scope.node;
  if (typeof scope.value === 'string') return parseMarkup(scope.value);
  if (scope.value === null) return null;
  page.warn('CSS and XPath find nothing in JSON: use "json" with a JSONPath');
  return null;
}

const jsonInNode = untilTreeChanges((node: AnyNode) => readLooseJson(rawTextOf(node)));

/** A string that holds an object or an array, as an attribute's value may, stands for that. */
function jsonInValue({ value }: Value): unknown {
  return typeof value === 'string' && /^\s*[{[]/.test(value) ? (readLooseJson(value) ?? value) : value;
}

const isEmptyArray = (value: unknown): boolean => Array.isArray(value) && value.length === 0;

/** JSON held in an element, such as a script, can be searched like any other. */
function asJson(scope: Match, page: Page): unknown {
  if (scope instanceof Value) return jsonInValue(scope);
  const json = jsonInNode(scope);
  if (json === undefined) page.warn('JSONPath finds nothing in text that is not JSON');
  return json;
}

function scrapyQuery({ select, isLocal }: ScrapyQuery): Query {
  return {
    isLocal,
    find(scope, page) {
      const node = asNode(scope, page);
      return (node ? select(node, page) : []).map((found) => (typeof found === 'string' ? new Value(found) : found));
    },
  };
}

function cssQuery(source: string, namespaces: Namespaces): Query {
  const scrapy = compileScrapy(source, namespaces);
  if (scrapy) return scrapyQuery(scrapy);
  const { selector, attr } = splitAttribute(source);
  if (!selector) return { ...SCOPE_ITSELF, attr };
  const css = compileCss(selector, namespaces);
  const maySelectScope = source.includes('::attr(');
  return {
    attr,
    isLocal: css.isLocal,
    isSimplePath: css.isSimplePath,
    find(scope, page, limit) {
      const node = asNode(scope, page);
      if (!node) return [];
      return maySelectScope ? selectOrSelf(css, node, page, limit) : css.select(node, page, limit);
    },
  };
}

async function xpathQuery(source: string, namespaces: Namespaces): Promise<Query> {
  const { evaluate, ...traits } = (await import('../xpath/index.js')).compileXPath(source, namespaces);
  return {
    ...traits,
    find(scope, page, limit) {
      const node = asNode(scope, page);
      const results = node ? evaluate(node, page.kind === 'xml', limit) : [];
      return results.map((result) => (typeof result === 'object' ? result : new Value(result)));
    },
  };
}

async function jsonQuery(source: string): Promise<Query> {
  const { JSONPathEnvironment, JSONPathQuery } = await import('json-p3');
  // Its own limit is 50 levels, which the state of a web app can pass.
  const environment = new JSONPathEnvironment({ maxRecursionDepth: MAX_DEPTH + 2 });
  const path = source.trim().replace(/^@(?=$|[.[])/, '$');
  const query = environment.compile(path.startsWith('$') ? path : /^[.[]/.test(path) ? `$${path}` : `$.${path}`);
  type Json = Parameters<typeof query.query>[0];
  const { segments } = query;
  return {
    isLocal: true,
    isSingular: query.singularQuery(),
    meetsEmptyArray(scope, page) {
      const json = asJson(scope, page) as Json;
      for (let length = segments.length; length >= 0; length--) {
        const found = [...new JSONPathQuery(environment, segments.slice(0, length)).lazyQuery(json)];
        // A filter that passes none of an array's items has also found the array.
        const isFiltered = String(segments[length]).startsWith('[?');
        if (found.length > 0)
          return found.every(({ value }) => (isFiltered ? Array.isArray(value) : isEmptyArray(value)));
      }
      return false;
    },
    find(scope, page) {
      if (segments.length === 0 && scope instanceof Value) return [scope];
      const json = asJson(scope, page) as Json;
      // The eager form spreads an array into arguments, which overflows the stack on a long one.
      return json === undefined ? [] : Array.from(query.lazyQuery(json), ({ value }) => new Value(value));
    },
  };
}

/** The JSON that a bare name is a key of, if the scope is JSON or a script that holds it. */
function keyedJsonOf(scope: Match): unknown {
  const isScript = !(scope instanceof Value) && isElement(scope) && (scope.type as string) === 'script';
  const json = scope instanceof Value ? !scope.node && jsonInValue(scope) : isScript && jsonInNode(scope);
  return typeof json === 'object' && json !== null ? json : undefined;
}

/** On JSON, a bare selector that spells a key is that key: `id` is `$.id`. */
function orKey(name: string, query: Query): Query {
  const readKey = compileKey(name);
  const isPath = isKeyPath(name);
  return {
    ...query,
    isSingular: true,
    meetsEmptyArray: (scope) => isEmptyArray(readKey(keyedJsonOf(scope))),
    find(scope, page, limit) {
      const json = keyedJsonOf(scope);
      if (json === undefined) return query.find(scope, page, limit);
      const value = readKey(json);
      if (value !== undefined) return [new Value(value)];
      return isPath ? [] : query.find(scope, page, limit);
    },
  };
}

/** Throws an InputError at `place` if the selector is not valid. */
export async function compileQuery(
  language: Language,
  source: string,
  place: string,
  namespaces: Namespaces,
): Promise<Query> {
  try {
    if (language === 'json') return await jsonQuery(source);
    return language === 'xpath' ? await xpathQuery(source, namespaces) : cssQuery(source, namespaces);
  } catch (error) {
    throw InputError.at(place, `not a valid ${LANGUAGE_NAMES[language]}: ${messageOf(error)}`);
  }
}

/** The queries of a source, in the order in which they are tried. With no source, the scope is its own match. */
export async function compileSource(
  source: string | SourceSpec,
  place: string,
  namespaces: Namespaces,
): Promise<Query[]> {
  if (typeof source === 'string') {
    const query = await compileQuery(languageOf(source), source, place, namespaces);
    return [languageOf(source) === 'json' || query.attr ? query : orKey(source.trim(), query)];
  }
  const language = (['css', 'xpath', 'json'] as const).find((key) => source[key] !== undefined);
  const selectors = language && source[language];
  if (!language || !selectors) return [SCOPE_ITSELF];
  if (typeof selectors === 'string')
    return [await compileQuery(language, selectors, `${place}.${language}`, namespaces)];
  return Promise.all(
    selectors.map((selector, index) => compileQuery(language, selector, `${place}.${language}.${index}`, namespaces)),
  );
}

/** Every match, where `$.items` means the same as `$.items[*]` if it is an array. */
export function findList(query: Query, scope: Match, page: Page, limit?: number): Match[] {
  const matches = query.find(scope, page, limit);
  const [only] = matches;
  if (!query.isSingular || !(only instanceof Value)) return matches;
  if (only.value === null) return [];
  return Array.isArray(only.value) ? only.value.map((item) => new Value(item)) : matches;
}
