import { isTag, type AnyNode, type Element } from 'domhandler';
import { isHeadingNode, shortText } from './tree.js';

const TOOL_NAME = /edit-?section|section-?edit|headerlink|hash-?link|permalink|anchor|edit-?link/i;
/** A pilcrow, a hash, a chain or nothing at all, or the word for one of these tools. */
const TOOL_LABEL =
  /^(?:|edit|edit source|edit edit source|edit section|bearbeiten|modifier|editar|modifica|anchor|(?:perma|copy |direct |anchor |)link(?:| to .*| for .*)|section titled .*)$/i;
const MAX_NODES_IN_TOOL = 8;

const wordsOf = (node: AnyNode): string | undefined =>
  shortText(node)
    ?.slice(0, 200)
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

/** An edit link or a permalink that stands in a heading or right beside it, and is no part of its words. */
export function isHeadingTool(element: Element): boolean {
  const { name, attribs, parent, children } = element;
  if (name === 'button' && isHeadingNode(parent)) return /^(?:copy|perma) ?link/i.test(wordsOf(element) ?? '');
  if ((name !== 'a' && name !== 'span') || !parent || children.length > MAX_NODES_IN_TOOL) return false;
  const named = TOOL_NAME.test(attribs.class ?? '');
  const linked =
    name === 'a' ? attribs.href !== undefined : children.some((child) => isTag(child) && child.name === 'a');
  if (!named && !linked) return false;
  if (/edit-?section/i.test(attribs.class ?? '')) return true;

  const neighbours = [element.prev, element.prev?.prev, element.next, element.next?.next];
  const isWithin = isHeadingNode(parent) || isHeadingNode(parent.parent);
  if (!isWithin && !(named && (neighbours.some(isHeadingNode) || /headerlink/.test(attribs.class!)))) return false;
  if (children.some((child) => isTag(child) && child.name === 'img') && !named) return false;
  const label = wordsOf(element);
  if (label === undefined || !TOOL_LABEL.test(label)) return false;
  // A section may itself be titled "Edit" or "Link".
  return label === '' || !isWithin || wordsOf(isHeadingNode(parent) ? parent : parent.parent!) !== label;
}

/** A link round a heading's words that leads to the heading itself. */
export function isSelfLink({ attribs, parent, children }: Element): boolean {
  const heading = [parent, parent?.parent, ...children.slice(0, MAX_NODES_IN_TOOL)].find(isHeadingNode);
  const [address, fragment] = heading ? (attribs.href?.split('#') ?? []) : [];
  if (fragment === undefined) return false;
  const ids = [attribs.id, ...[heading, heading?.parent].map((node) => node && isTag(node) && node.attribs.id)];
  return address === '' || ids.includes(fragment);
}
