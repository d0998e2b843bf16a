import { load, type Cheerio } from 'cheerio/slim';
import type { AnyNode, Element, ParentNode } from 'domhandler';
import { InputError } from '../../contracts/errors.js';
import type { PrepareStep } from '../../contracts/prepare-spec.js';
import { parseHtmlFragment } from '../html/parse.js';
import { allOrIssues } from '../issues.js';
import { NameSet } from '../html/names.js';
import type { Page } from '../page.js';
import { regexAt } from '../regex.js';
import type { Namespaces } from '../select/names.js';
import { compileQuery, languageOf, Value } from '../select/query.js';
import { isUnshown } from '../text.js';
import { isElement, isText, nextNode } from '../tree.js';
import { parseXml } from '../xml/parse.js';
import { makeUrlsAbsolute } from './absolute-urls.js';
import { keepOnly, replaceNodes, unwrapElements, wrapIn } from './edit.js';

export type Prepare = (page: Page) => void;

type SelectorStep = Exclude<PrepareStep, { xslt: string } | { absoluteUrls: boolean }>;
type Change = (matches: AnyNode[], page: Page) => void;

const ARGUMENT_KEYS = new Set(['with', 'name', 'value', 'html', 'pattern']);

function parseFor(page: Page, markup: string, context?: Element): ParentNode {
  return page.kind === 'xml' ? parseXml(markup, { context }) : parseHtmlFragment(markup, context);
}

function onElements(
  change: (match: Cheerio<Element>, parse: (markup: string) => AnyNode[], page: Page) => void,
): Change {
  return (matches, page) => {
    const $ = load(page.document, { xml: page.kind === 'xml' });
    for (const element of matches.filter(isElement)) {
      change($(element), (markup) => [...parseFor(page, markup, element).children], page);
    }
  };
}

function attributeNameAt(place: string, name: string): (page: Page) => string {
  if (/[\s"'<>/=\p{Cc}]/u.test(name)) throw InputError.at(place, `${JSON.stringify(name)} is not an attribute name`);
  return (page) => (page.kind === 'xml' ? name : name.toLowerCase());
}

function wrapping(markup: string, place: string): Change {
  if (!parseHtmlFragment(markup).children.some(isElement)) {
    throw InputError.at(place, 'expected markup with an element, such as <div class="box">');
  }
  return (matches, page) =>
    replaceNodes(matches, (node) => {
      const wrapper = parseFor(page, markup);
      wrapIn(wrapper, node);
      return wrapper.children;
    });
}

/** Each text node is changed once, however many matches hold it. Scripts and styles are changed only by name. */
function replacingText(pattern: RegExp, replacement: string): Change {
  return (matches) => {
    const chosen = new Set(matches);
    const seen = new Set<AnyNode>();
    for (const match of matches) {
      for (let node: AnyNode | null = match; node && !seen.has(node); node = nextNode(node, match)) {
        seen.add(node);
        const { parent } = node;
        const isSpared = parent && isElement(parent) && isUnshown(parent) && !chosen.has(parent) && !chosen.has(node);
        if (isText(node) && !isSpared) node.data = node.data.replace(pattern, replacement);
      }
    }
  };
}

function keeping(place: string): Change {
  return (matches, page) => {
    if (matches.length === 0) page.warn(`${place}.keep: nothing matches, so nothing is kept`);
    const [body] = page.kind === 'html' ? page.elements.named(new NameSet(['body'])) : [];
    keepOnly(body ?? page.document.children.find(isElement) ?? page.document, matches);
  };
}

function changeOf(step: SelectorStep, place: string): Change {
  if ('remove' in step) return (matches) => replaceNodes(matches, () => []);
  if ('keep' in step) return keeping(place);
  if ('unwrap' in step) return unwrapElements;
  if ('wrap' in step) return wrapping(step.with, `${place}.with`);
  if ('replaceText' in step) return replacingText(regexAt(`${place}.pattern`, step.pattern, 'g'), step.with);
  if ('addClass' in step) return onElements((match) => match.addClass(step.name));
  if ('setText' in step) return onElements((match) => match.text(step.value));
  if ('setHtml' in step) return onElements((match, parse) => match.empty().append(parse(step.value)));
  if ('append' in step) return onElements((match, parse) => match.append(parse(step.html)));
  if ('prepend' in step) return onElements((match, parse) => match.prepend(parse(step.html)));
  const nameFor = attributeNameAt(`${place}.name`, step.name);
  if ('setAttr' in step) return onElements((match, _, page) => match.attr(nameFor(page), step.value));
  return onElements((match, _, page) => match.removeAttr(nameFor(page)));
}

async function compileStep(step: PrepareStep, place: string, namespaces: Namespaces): Promise<Prepare> {
  if ('xslt' in step) return (await import('./xslt.js')).compileXslt(step.xslt, `${place}.xslt`);
  if ('absoluteUrls' in step) return step.absoluteUrls ? makeUrlsAbsolute : () => {};
  const [key, selector] = Object.entries(step).find(([name]) => !ARGUMENT_KEYS.has(name))!;
  const language = languageOf(selector);
  const query = await compileQuery(language, selector, `${place}.${key}`, namespaces);
  if (language === 'json' || query.attr) {
    throw InputError.at(`${place}.${key}`, 'expected a CSS selector or an XPath that finds elements');
  }
  const change = changeOf(step, place);
  return (page) => {
    const matches = query.find(page.document, page);
    const nodes = matches.filter((match): match is AnyNode => !(match instanceof Value));
    if (nodes.length < matches.length) page.warn(`${place}: the XPath finds values, which a step cannot change`);
    change(nodes, page);
  };
}

/** Throws an InputError that lists every step with a fault. */
export async function compilePrepare(specs: PrepareStep[], namespaces: Namespaces): Promise<Prepare> {
  const steps = await allOrIssues(specs.map((step, index) => compileStep(step, `prepare.${index}`, namespaces)));
  return (page) => {
    for (const step of steps) {
      if (page.kind === 'json') return page.warn('prepare: its steps change HTML and XML, and this is JSON');
      step(page);
      page.noteChange();
    }
  };
}
