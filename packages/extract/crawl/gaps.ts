// What a page lacks that a browser might add.
import type { AnyNode, Element } from 'domhandler';
import type { Page } from '../page.js';
import { isElement } from '../tree.js';

/** No field can have these names, which start with a line break. */
export const GAPS = { shell: '\nshell', records: '\nrecords', required: '\nrequired' };

/** A page with more text than this is no shell, whatever else it has. */
const MAX_SHELL_TEXT = 500;
const MAX_PLEA_TEXT = 200;
const UNSEEN = new Set(['head', 'script', 'style', 'noscript', 'template', 'svg']);
const CONTENT = new Set(['img', 'video', 'input', 'select', 'textarea']);
const MOUNT_ID = /^_{0,3}(?:app|root|next|nuxt|gatsby|svelte|(?:app|react|vue)[-_]?(?:root|app|mount))$/i;
const PLEA = /^\W*(?:loading|please wait)\b|\b(?:enable|requires?|needs?|turn on) javascript\b/i;
const DATA_SCRIPT = /json|template|importmap|speculationrules/i;
/** Something unseen with all that it holds, a comment, a tag, or text. */
const TOKEN =
  // eslint-disable-next-line security/detect-unsafe-regex -- all that follows each repeat is optional, so it never backtracks
  /<(script|style|noscript|template|svg)\b[^]*?(?:<\/\1|$)|<!--[^]*?(?:-->|$)|<[^>"]*(?:"[^"]*"?[^>"]*){0,99}>?|([^<]+)/gi;

const runsScript = ({ name, attribs }: Element): boolean =>
  name === 'script' ? !DATA_SCRIPT.test(attribs.type ?? '') : name === 'body' && 'onload' in attribs;

/** A rough count in the source, which spares most pages the building of their tree. */
function hasAmpleText(source: string): boolean {
  let length = 0;
  for (const [, , text] of source.matchAll(TOKEN)) {
    if (text && (length += text.trim().length) > 2 * MAX_SHELL_TEXT) return true;
  }
  return false;
}

/** Where a framework will put its page. */
function isEmptyMount({ name, attribs, children }: Element): boolean {
  if (name !== 'app-root' && !MOUNT_ID.test(attribs.id ?? '')) return false;
  return children.every(
    (child) => !isElement(child) && (!('data' in child) || !child.data.trim() || PLEA.test(child.data)),
  );
}

/** Whether the page shows next to nothing. It stops early on a page that has text. */
function isBare(page: Page): boolean {
  let [text, hasContent, hasEmptyMount] = ['', false, false];
  for (const pending: AnyNode[] = [...page.document.children]; pending.length > 0;) {
    const node = pending.pop() as AnyNode;
    if (node.type === 'text' && (text = node.data.trim() + text).length > MAX_SHELL_TEXT) return false;
    if (!isElement(node) || UNSEEN.has(node.name)) continue;
    hasContent ||= CONTENT.has(node.name);
    hasEmptyMount ||= isEmptyMount(node);
    for (const child of node.children) pending.push(child);
  }
  return hasEmptyMount || (text ? text.length <= MAX_PLEA_TEXT && PLEA.test(text) : !hasContent);
}

/** Whether a page has scripts, and whether it is nothing without them. */
export type Scripting = 'shell' | 'some';

export function scriptingOf(page: Page): Scripting | undefined {
  if (page.kind !== 'html' || !page.elements.built.some(runsScript)) return undefined;
  return !hasAmpleText(page.text) && isBare(page) ? 'shell' : 'some';
}
