// Draws someone else's page in the frame, from names and text alone. Only tags and attributes that do nothing are
// made, and addresses are cut from its styles. Behind that, the frame's own policy lets nothing run or load.
import type { Marks, ShownPage } from '../../../../packages/contracts/pointing.js';
import { COLOURS } from '../form/fields.js';

const TAGS = new Set(
  `a abbr address article aside b bdi big blockquote body br button caption center cite code col colgroup dd del dfn div
  dl dt em figcaption figure font footer h1 h2 h3 h4 h5 h6 header hgroup hr html i img ins kbd label li main mark nav
  ol p pre q s samp section small span strike strong sub sup table tbody td tfoot th thead time tr u ul var`.split(
    /\s+/,
  ),
);
const BLOCKS = new Set(['form', 'fieldset', 'details', 'summary', 'legend', 'menu', 'search']);
const UNSEEN = new Set(['noscript', 'dialog', 'video', 'audio', 'object', 'canvas']);
const ATTRIBUTES = new Set([
  'id',
  'class',
  'dir',
  'lang',
  'hidden',
  'colspan',
  'rowspan',
  'alt',
  'width',
  'height',
  'data-link',
]);

/** Browsers give up on trees much deeper than this. */
const MAX_DEPTH = 200;

const HUES = [190, 35, 280, 130, 340, 225];

const BEFORE = `:where(html) { background: #fff; color: #111; font-family: sans-serif }
  :where([data-link]) { color: #1a4fc4; text-decoration: underline }
  :where(img) { display: inline-block; min-width: 2rem; min-height: 2rem; background: #e3e7eb; font-size: 0.7rem; overflow: hidden }`;

// Many pages keep themselves hidden or still until a script has run.
const AFTER = `html, body { visibility: visible !important; opacity: 1 !important; overflow: visible !important }
  html { overflow: auto !important; scroll-behavior: auto !important }
  * { cursor: pointer !important; pointer-events: auto !important; animation: none !important }
  [data-row] { outline: 1px dashed #7b8a99 !important; outline-offset: -1px }
  ${HUES.map((hue, colour) => `[data-colour="${colour}"] { box-shadow: inset 0 0 0 100vmax hsl(${hue} 90% 50% / 22%), 0 0 0 1px hsl(${hue} 80% 40%) !important }`).join('\n')}
  [data-followed] { outline: 2px dotted #c22f3a !important; outline-offset: 1px }
  [data-cursor] { outline: 2px solid #0b7285 !important; outline-offset: 1px }`;

/** A rule or a function that loads something becomes one that no browser knows, and is dropped. */
const withoutLoads = (css: string): string =>
  css.replace(/@import\b/gi, '@unloaded').replace(/\b(?:url|src|image-set)\(/gi, 'unloaded(');

/** The copy's elements, by the numbers that the server gave them. */
export function drawPage(frame: Document, { nodes }: ShownPage): HTMLElement[] {
  const elements: HTMLElement[] = [];
  const holders: { element: Node; depth: number }[] = [];
  const root = { element: frame.createDocumentFragment(), depth: 0 };
  for (const [parent, name, attributes] of nodes) {
    const holder = holders[parent] ?? root;
    if (!attributes) {
      holder.element.appendChild(frame.createTextNode(name));
      continue;
    }
    const element = frame.createElement(TAGS.has(name) ? name : BLOCKS.has(name) ? 'div' : 'span');
    for (const [key, value] of Object.entries(attributes)) if (ATTRIBUTES.has(key)) element.setAttribute(key, value);
    element.style.cssText = UNSEEN.has(name) ? 'display: none !important' : withoutLoads(attributes.style ?? '');
    holder.element.appendChild(element);
    elements.push(element);
    holders.push(holder.depth < MAX_DEPTH ? { element, depth: holder.depth + 1 } : holder);
  }
  if (elements[0]?.localName === 'html') frame.documentElement.replaceWith(elements[0]);
  else frame.body.replaceChildren(root.element);
  return elements;
}

export function stylePage(frame: Document, styles: string[]): void {
  const { CSSStyleSheet } = frame.defaultView!;
  frame.adoptedStyleSheets = [BEFORE, ...styles.map(withoutLoads), AFTER].map((text) => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(text);
    return sheet;
  });
}

/** Gives the function that takes the marks off again. */
export function markPage(elements: HTMLElement[], { rows, fields, links }: Marks): () => void {
  const marks = [
    { numbers: rows, name: 'data-row', value: '' },
    { numbers: links, name: 'data-followed', value: '' },
    // Where two fields read one element, the first one's colour shows.
    ...Object.values(fields)
      .map((numbers, place) => ({ numbers, name: 'data-colour', value: `${place % COLOURS}` }))
      .reverse(),
  ];
  for (const { numbers, name, value } of marks)
    for (const number of numbers) elements[number]?.setAttribute(name, value);
  return () =>
    marks.forEach(({ numbers, name }) => numbers.forEach((number) => elements[number]?.removeAttribute(name)));
}
