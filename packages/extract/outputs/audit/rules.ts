import { isDirective, isTag, type Element } from 'domhandler';
import { isHtmlElement } from '../markup.js';
import { metaContents } from '../metadata.js';
import { layOutTable, slotBudget } from '../table-grid.js';
import { BLOCK_TAGS, eachElement, oneLine, rawText, walk, wordSet } from '../tree.js';
import { clip, lineOf, type Report } from './findings.js';
import type { ParsedSource } from './source.js';

interface AuditedPage extends ParsedSource {
  elements: Element[];
  /** The HTML elements with one of these space-separated names, in document order. */
  named(names: string): Element[];
}

type Check = (page: AuditedPage, report: Report) => void;

const MAX_TITLE_CHARACTERS = 60;

const PHRASING_ONLY = wordSet(`
  abbr b bdi bdo big button cite code dfn em font h1 h2 h3 h4 h5 h6 i kbd label mark p pre q s samp small span strong
  sub sup time tt u var`);
const LISTS = wordSet('ul ol menu');
const LIST_CONTENT = wordSet('li script template');
const BUTTON_TYPES = wordSet('submit reset button image');

const has = (element: Element, attribute: string): boolean => /\S/.test(element.attribs[attribute] ?? '');
const inputType = (element: Element): string => element.attribs.type?.trim().toLowerCase() ?? '';
const hasAriaName = (element: Element): boolean => has(element, 'aria-label') || has(element, 'aria-labelledby');

const skeleton: Check = ({ document, writtenTags }, report) => {
  if (!document.children.some(isDirective)) report('missing-doctype', 'The page has no doctype', 1);
  if (!writtenTags.has('head')) report('missing-head', 'The source has no <head> tag', null);
  if (!writtenTags.has('body') && !writtenTags.has('frameset')) {
    report('missing-body', 'The source has no <body> tag', null);
  }
};

const title: Check = (page, report) => {
  const [element] = page.named('title');
  const length = element ? [...oneLine(rawText(element))].length : 0;
  if (length === 0)
    report('missing-title', element ? 'The <title> is empty' : 'The page has no <title>', lineOf(element));
  if (length > MAX_TITLE_CHARACTERS) {
    report('title-too-long', `The title has ${length} characters, more than ${MAX_TITLE_CHARACTERS}`, lineOf(element));
  }
};

const uniqueIds: Check = ({ elements }, report) => {
  const firstWith = new Map<string, Element>();
  for (const element of elements) {
    const { id } = element.attribs;
    if (!id) continue;
    const first = firstWith.get(id);
    const where = lineOf(first) === null ? '' : ` on line ${lineOf(first)}`;
    if (first) report('duplicate-id', `Duplicate id "${clip(id)}": it is already used${where}`, lineOf(element));
    else firstWith.set(id, element);
  }
};

function mayHold(parent: string, child: string): boolean {
  if (LISTS.has(parent)) return LIST_CONTENT.has(child);
  if (child === 'li') return parent === 'dir';
  if (child === 'dt' || child === 'dd') return parent === 'dl' || parent === 'div';
  return !(PHRASING_ONLY.has(parent) && BLOCK_TAGS.has(child));
}

const nesting: Check = ({ elements }, report) => {
  for (const element of elements) {
    const { name, parent } = element;
    if (!parent || !isTag(parent) || lineOf(element) === null || mayHold(parent.name, name)) continue;
    report('bad-nesting', `<${clip(name)}> is not allowed directly inside <${clip(parent.name)}>`, lineOf(element));
  }
};

const formActions: Check = (page, report) => {
  for (const form of page.named('form')) {
    if (has(form, 'action') || form.attribs.method?.toLowerCase() === 'dialog') continue;
    report('form-without-action', '<form> has no action', lineOf(form));
  }
};

const controls: Check = (page, report) => {
  const labelledIds = new Set(page.named('label').flatMap(({ attribs }) => attribs.for ?? []));
  const insideLabel = new Set<unknown>();
  walk(page.document, {
    enter(node) {
      if (isTag(node) && (node.name === 'label' || insideLabel.has(node.parent))) insideLabel.add(node);
    },
  });
  for (const control of page.named('input select textarea')) {
    const type = inputType(control);
    if (BUTTON_TYPES.has(type)) continue;
    if (!has(control, 'name')) report('input-without-name', `<${control.name}> has no name`, lineOf(control));
    const labelled = insideLabel.has(control) || labelledIds.has(control.attribs.id!) || hasAriaName(control);
    if (labelled || type === 'hidden' || has(control, 'title')) continue;
    report('input-without-label', `<${control.name}> has no label`, lineOf(control));
  }
};

const evenTables: Check = (page, report) => {
  const spend = slotBudget();
  for (const table of page.named('table')) {
    const rows = layOutTable(table, spend).map(({ element, slots }) => ({
      element,
      width: slots.filter(Boolean).length,
    }));
    const expected = rows[0]?.width;
    const odd = rows.find(({ width }) => width !== expected);
    if (!odd) continue;
    const message = `Ragged table: this row covers ${odd.width} of the columns, and the first row ${expected}`;
    report('ragged-table', message, lineOf(odd.element) ?? lineOf(table));
  }
};

const altTexts: Check = (page, report) => {
  for (const element of page.named('img area input')) {
    const { name, attribs } = element;
    const showsImage = name === 'img' || (name === 'area' ? 'href' in attribs : inputType(element) === 'image');
    // An empty alt is how a decorative image is marked.
    const excused = 'alt' in attribs || hasAriaName(element) || /^(presentation|none)$/.test(attribs.role ?? '');
    if (showsImage && !excused) report('missing-alt', `<${name}> has no alt text`, lineOf(element));
  }
};

const headings: Check = (page, report) => {
  let previous: number | undefined;
  for (const heading of page.named('h1 h2 h3 h4 h5 h6')) {
    const level = Number(heading.name[1]);
    if (previous && level > previous + 1) {
      report(
        'skipped-heading-level',
        `A heading level is skipped: <h${level}> follows <h${previous}>`,
        lineOf(heading),
      );
    }
    previous = level;
  }
  const topLevel = page.named('h1');
  if (topLevel.length === 0) report('missing-h1', 'The page has no <h1>', null);
  if (topLevel.length > 1) report('multiple-h1', `The page has ${topLevel.length} <h1> headings`, lineOf(topLevel[1]));
};

const language: Check = (page, report) => {
  const [html] = page.named('html');
  if (html && (has(html, 'lang') || has(html, 'xml:lang'))) return;
  report('missing-language', '<html> has no lang attribute to name its language', lineOf(html));
};

const description: Check = (page, report) => {
  if (metaContents(page.named('meta')).has('description')) return;
  report('missing-description', 'The page has no meta description', null);
};

const CHECKS = [
  skeleton,
  title,
  uniqueIds,
  nesting,
  formActions,
  controls,
  altTexts,
  headings,
  language,
  description,
  // Last, as it alone can run into a limit.
  evenTables,
];

/** The parser copies a formatting element that is left open; each start tag of the source is judged once. */
function distinctElements({ document }: ParsedSource): Element[] {
  const elements: Element[] = [];
  const offsets = new Set<number>();
  eachElement(document, (element) => {
    const offset = element.sourceCodeLocation?.startOffset;
    if (offset === undefined ? element.name === 'html' || element.name === 'body' : !offsets.has(offset)) {
      elements.push(element);
    }
    if (offset !== undefined) offsets.add(offset);
  });
  return elements;
}

export function checkRules(source: ParsedSource, report: Report): void {
  const elements = distinctElements(source);
  const named = (names: string): Element[] => {
    const wanted = wordSet(names);
    return elements.filter((element) => wanted.has(element.name) && isHtmlElement(element));
  };
  for (const check of CHECKS) check({ ...source, elements, named }, report);
}
