import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { BLOCK_TAGS, isNamed, isUnread, shortText, tokens, walk, wordSet } from './tree.js';

const GUTTER_NAME = /line-?_?n(?:o|um)|gutter|blob-num|ln-num|(?:^|\s)(?:lnt?|gl)(?:\s|$)/i;
const UNSELECTABLE = /user-select: ?none|select-none/;
const LINE_NAME = /(?:^|[\s_-])line(?:\s|$)/;
const TOOL_NAME = /(?:^|[\s_-])(?:copy|clipboard|toolbar)|[a-z]Copy/;
const LABEL_NAME = /^(?:lang|language-name|code-lang(?:uage)?)$/;
const CODE_TABLE_NAME = /highlight|js-file-line-container|crayon-table|hljs-ln/;
const LANGUAGE_CLASS =
  /(?:^|\s)(?:language-|lang-|highlight-(?:source|text|lang)-|highlight-|mw-highlight-lang-|syntaxhighlighter (?:nogutter )?|brush: ?|sourceCode |hljs (?!language-))([\w+#-]+)/;
const NO_LANGUAGE = wordSet('default none nohighlight undefined auto wrap wrapper container line lines code');
/** Highlighters put up to this many wrappers round a block. */
const MAX_WRAPPERS = 7;
/** Tools and gutters are known within this many nodes, so that asking of every element stays linear. */
const MAX_NODES_SEARCHED = 30;

const classOf = (element: Element): string => element.attribs.class?.slice(0, 300) ?? '';

/** The first nodes of a tree, in document order. */
function firstNodes(root: Element): AnyNode[] {
  const nodes: AnyNode[] = [];
  const pending: AnyNode[] = [root];
  for (let node = pending.pop(); node && nodes.length < MAX_NODES_SEARCHED; node = pending.pop()) {
    nodes.push(node);
    if (isTag(node)) pending.push(...node.children.slice(0, MAX_NODES_SEARCHED).reverse());
  }
  return nodes;
}

const startOf = (element: Element): string =>
  firstNodes(element)
    .map((node) => (isText(node) ? node.data.slice(0, 200) : ''))
    .join(' ')
    .trim();

const holdsPre = (node: AnyNode | null | undefined): boolean =>
  !!node && isTag(node) && firstNodes(node).some((each) => isTag(each) && each.name === 'pre');

function nextElement(node: AnyNode): Element | undefined {
  return [node.next, node.next?.next].find((each): each is Element => !!each && isTag(each));
}

/** Line numbers. Some highlighters give the same name to the code that has them, so the text must agree. */
function isGutter(element: Element): boolean {
  const { attribs } = element;
  const isMarked =
    GUTTER_NAME.test(classOf(element)) ||
    UNSELECTABLE.test(classOf(element) + (attribs.style ?? '')) ||
    attribs['aria-hidden'] === 'true';
  return isMarked && element.name !== 'code' && /^[\d\s.:|]*$/.test(startOf(element));
}

/** A copy button's holder, with at most a word beside it, such as the language's name. */
const isToolbar = (element: Element): boolean =>
  !holdsPre(element) && /^(?:\S+\s+|)(?:copy|copied)(?: code| to clipboard)?!?$/i.test(startOf(element));

/** The line numbers, copy button or language label that stand beside a block of code. */
export function isBesideCode(element: Element): boolean {
  const { name, parent } = element;
  if (name === 'td') return holdsPre(element) && holdsPre(nextElement(element)) && /^\d[\d\s]*$/.test(startOf(element));
  const classes = classOf(element);
  const isTool =
    name === 'button' ||
    (name === 'span' && LABEL_NAME.test(classes)) ||
    (name === 'a' && TOOL_NAME.test(classes)) ||
    (name !== 'pre' && TOOL_NAME.test(`${name} ${classes}`) && isToolbar(element));
  if (!isTool && !(name !== 'pre' && GUTTER_NAME.test(classes) && isGutter(element))) return false;
  if (name === 'button' && !/copy|clipboard/i.test(classes + startOf(element))) return false;
  const wrappers = [parent, parent?.parent].filter((node) => node && isTag(node) && node.children.length < 12);
  return wrappers.some((wrapper) => (wrapper as Element).children.some(holdsPre));
}

/** A `<code>` that stands alone in its block and keeps its lines, by breaks or by its style. */
function hasLines(code: Element): boolean {
  const { parent, attribs } = code;
  const isBlank = (node: AnyNode | null): boolean => !node || (isText(node) && !node.data.trim());
  const isAlone = [code.prev, code.prev?.prev, code.next, code.next?.next].every((node) => isBlank(node ?? null));
  if (!isAlone || (parent && isTag(parent) && !/^(?:div|p|body|figure|blockquote)$/.test(parent.name))) return false;
  const keepsSpace = /white-space: ?pre/.test(attribs.style ?? '');
  return firstNodes(code).some((node) => (isText(node) ? keepsSpace && node.data.includes('\n') : isNamed(node, 'br')));
}

/** Code with no `<pre>` or `<code>` round it: a wrapper so named that holds a block for each line. */
function isListing(wrapper: Element): boolean {
  if (!/(?:^|\s)(?:fragment|code|highlight)(?:\s|$)/.test(classOf(wrapper))) return false;
  const lines = wrapper.children.slice(0, MAX_NODES_SEARCHED).filter(isTag);
  return lines.length > 0 && lines.every((line) => line.name === 'div' && classOf(line) === 'line');
}

/** A `<pre>`, or code that a highlighter has laid out as a table or as a block for each line. */
export function isCodeBlock(element: Element): boolean {
  const { name, parent, children } = element;
  if (name === 'code') return children.some((child) => isTag(child) && child.name === 'div') || hasLines(element);
  if (name === 'div') return isListing(element);
  if (name !== 'table') return name === 'pre';
  if (!CODE_TABLE_NAME.test(classOf(element) + (parent && isTag(parent) ? classOf(parent) : ''))) return false;
  const cell = firstNodes(element).find((node): node is Element => isTag(node) && node.name === 'td');
  return cell !== undefined && isGutter(cell) && !holdsPre(element);
}

function isNoCode(element: Element): boolean {
  if (isUnread(element) || element.name === 'button' || element.attribs.role === 'button') return true;
  return (
    isGutter(element) ||
    (TOOL_NAME.test(classOf(element)) && /^(?:copy|copied)?(?: code| to clipboard)?!?$/i.test(startOf(element)))
  );
}

const isLine = (element: Element): boolean =>
  BLOCK_TAGS.has(element.name) || (LINE_NAME.test(classOf(element)) && element.name === 'span');

/** Some highlighters give an empty line its height with a line feed in an inline block, and then end it with a break. */
const followsFiller = ({ prev }: Element): boolean =>
  !!prev && isTag(prev) && /inline-block/.test(prev.attribs.style ?? '') && shortText(prev) === '\n';

/** The source in a block of code, with its own lines, whether they are parted by line feeds or by markup. */
export function codeOf(block: Element): string {
  const lines = [''];
  /** The number of lines when each open element that makes a line began. */
  const starts: number[] = [];
  /** Whether markup ended the last line, in which case a line feed that follows says so again. */
  let justEnded = false;
  const write = (text: string): void => {
    const [first = '', ...others] = (justEnded ? text.replace(/^[ \t]*\r?\n/, '') : text).split(/\r\n?|\n/);
    lines[lines.length - 1] += first;
    for (const line of others) lines.push(line);
    justEnded = false;
  };
  const isTablePadding = ({ parent }: AnyNode): boolean =>
    !!parent && isTag(parent) && /^(table|tbody|tr)$/.test(parent.name);

  walk(block, {
    enter(node) {
      if (isText(node) && !isTablePadding(node)) write(node.data);
      if (!isTag(node) || node === block) return isTag(node);
      if (isNoCode(node)) return false;
      if (node.name === 'br' && !followsFiller(node)) write('\n');
      if (!isLine(node)) return true;
      if (BLOCK_TAGS.has(node.name) && /\S/.test(lines.at(-1)!)) lines.push('');
      starts.push(lines.length);
      justEnded = false;
      return true;
    },
    leave(node) {
      if (!isTag(node) || node === block || !isLine(node)) return;
      if (starts.pop() !== lines.length && lines.at(-1) === '') return;
      lines.push('');
      justEnded = true;
    },
  });
  return lines.join('\n').replaceAll('\u00a0', ' ').trimEnd();
}

/** The language that a block of code, its `<code>` or one of its wrappers names; '' when none does. */
export function languageOf(block: Element): string {
  const holders = [block.children.find((child): child is Element => isTag(child) && child.name === 'code'), block];
  for (let node = block.parent; node && isTag(node) && holders.length < MAX_WRAPPERS + 2; node = node.parent) {
    // Further out, "lang-en" is the language of the page.
    if (!/^(div|figure|td|tr|tbody|table|code)$/.test(node.name) || node.children.length > 9) break;
    holders.push(node);
    if (node.name === 'figure') break;
  }
  for (const holder of holders.filter((each) => each !== undefined)) {
    const { attribs, name } = holder;
    const classes = tokens(classOf(holder));
    const named = [
      attribs['data-language'],
      attribs['data-lang'],
      LANGUAGE_CLASS.exec([...new Set(classes)].join(' '))?.[1],
      classes[0] === 'highlight' && classes.length === 2 && name !== 'div' ? classes[1] : undefined,
      name === 'pre' ? attribs.lang : undefined,
    ].find(
      (language) =>
        language && /^[\w+#.-]{1,30}$/.test(language) && !NO_LANGUAGE.has(language) && !/^en(-|$)/.test(language),
    );
    // Some name the grammar, as "html-basic", and not the language.
    if (named) return named.replace(/-basic$/, (suffix) => (named.startsWith('html') ? '' : suffix));
  }
  return '';
}
