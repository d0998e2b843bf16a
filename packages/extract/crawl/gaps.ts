// What a page lacks that a browser might add.
import type { AnyNode, Element } from 'domhandler';
import { NameSet } from '../html/names.js';
import type { Page } from '../page.js';
import { isElement } from '../tree.js';
import { showsMoreThan, UNSEEN } from './shown-text.js';

/** No field can have these names, which start with a line break. */
export const GAPS = { shell: '\nshell', records: '\nrecords', required: '\nrequired' };

/** A page with more text than this is no shell, whatever else it has. */
const MAX_SHELL_TEXT = 500;
const MAX_PLEA_TEXT = 200;
/** Each is walked again, and they may be nested. */
const MAX_MOUNTS = 8;
const CONTENT = new Set(['img', 'video', 'input', 'select', 'textarea']);
const MOUNT_ID = /^_{0,3}(?:app|root|main|content|next|nuxt|gatsby|svelte|(?:app|react|vue)[-_]?(?:root|app|mount))$/i;
const PLEA = /^\W*(?:loading|please wait)\b|\b(?:enable|requires?|needs?|turn on) javascript\b/i;
const PLACEHOLDER = /\{\{[^{}]+\}\}/;
const DATA_SCRIPT = /json|template|importmap|speculationrules/i;

const [SCRIPT, BODY] = [new NameSet(['script']), new NameSet(['body'])];

const runsScript = ({ elements }: Page): boolean =>
  elements.attributeValues(SCRIPT, () => 'type').some((type = '') => !DATA_SCRIPT.test(type)) ||
  elements.named(BODY).some(({ attribs }) => 'onload' in attribs);

/** Where a script will put the page. */
const isMount = ({ name, attribs }: Element): boolean =>
  name === 'app-root' || name === 'main' || attribs.role === 'main' || MOUNT_ID.test(attribs.id ?? '');

interface Shown {
  text: string;
  hasContent: boolean;
  mounts: Element[];
}

/** Null as soon as there is more text than a shell has. */
function shownBy(nodes: AnyNode[]): Shown | null {
  const shown: Shown = { text: '', hasContent: false, mounts: [] };
  for (const pending = [...nodes]; pending.length > 0;) {
    const node = pending.pop() as AnyNode;
    if (node.type === 'text' && (shown.text = node.data.trim() + shown.text).length > MAX_SHELL_TEXT) return null;
    if (!isElement(node) || UNSEEN.has(node.name)) continue;
    shown.hasContent ||= CONTENT.has(node.name);
    if (shown.mounts.length < MAX_MOUNTS && isMount(node)) shown.mounts.push(node);
    for (const child of node.children) pending.push(child);
  }
  return shown;
}

const isBlank = (shown: Shown | null): boolean =>
  shown !== null && (shown.text ? shown.text.length <= MAX_PLEA_TEXT && PLEA.test(shown.text) : !shown.hasContent);

/** Whether the page shows next to nothing, or a template that has yet to be filled. */
function isBare(page: Page): boolean {
  const shown = shownBy(page.document.children);
  if (!shown) return false;
  return (
    isBlank(shown) || PLACEHOLDER.test(shown.text) || shown.mounts.some(({ children }) => isBlank(shownBy(children)))
  );
}

/** Whether a page has scripts, and whether it is nothing without them. */
export type Scripting = 'shell' | 'some';

export function scriptingOf(page: Page): Scripting | undefined {
  if (page.kind !== 'html' || !runsScript(page)) return undefined;
  return !showsMoreThan(page, MAX_SHELL_TEXT) && isBare(page) ? 'shell' : 'some';
}
