import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { findElement, oneLine, rawText, walk } from './tree.js';

export interface Formula {
  /** Empty for a picture of a formula whose source stands beside it. */
  tex: string;
  isDisplayed: boolean;
}

/** These hold a formula twice: once as MathML, and once drawn. */
const WRAPPER_CLASS = /(?:^|\s)(?:katex|katex-display|mwe-math-element)(?:\s|$)/;
/** MathJax 2 draws a formula in these, and leaves its source in a script after them. */
const DRAWING_CLASS = /(?:^|\s)(?:MathJax(?:_Preview|_Display|_SVG|_SVG_Display|_CHTML)?|MJXc-display)(?:\s|$)/;
const DELIMITED = /^(?:\\\((.*)\\\)|\$([^$]+)\$|\\\[(.*)\\\]|\$\$(.*)\$\$)$/s;

const isSource = (node: AnyNode | null | undefined): boolean =>
  !!node && isTag(node) && node.name === 'script' && /^math\/tex/.test(node.attribs.type ?? '');

const grouped = (tex = ''): string => (tex.length === 1 ? tex : `{${tex}}`);

function compose({ name, attribs }: Element, parts: string[]): string {
  const [first = '', second, third] = parts;
  if (name === 'msup' || name === 'mover') return `${first}^${grouped(second)}`;
  if (name === 'msub' || name === 'munder') return `${first}_${grouped(second)}`;
  if (name === 'msubsup' || name === 'munderover') return `${first}_${grouped(second)}^${grouped(third)}`;
  if (name === 'mfrac') return `\\frac{${first}}{${second ?? ''}}`;
  if (name === 'msqrt') return `\\sqrt{${parts.join('')}}`;
  if (name === 'mroot') return `\\sqrt[${second ?? ''}]{${first}}`;
  if (name === 'mfenced') return (attribs.open ?? '(') + parts.join(',') + (attribs.close ?? ')');
  if (name === 'mtable') return `\\begin{matrix}${parts.join(' \\\\ ')}\\end{matrix}`;
  if (name === 'mspace') return ' ';
  return parts.join(name === 'mtr' ? ' & ' : '');
}

/** The TeX that a formula was made from, else its MathML put into TeX. */
function texOf(math: Element): string {
  const source = findElement(math, ({ name, attribs }) => name === 'annotation' && /tex/i.test(attribs.encoding ?? ''));
  const written = source ? rawText(source) : math.attribs.alttext;
  if (written?.trim()) return oneLine(written).replace(/^\{\\(?:display|text)style (.*)\}$/, '$1');

  const open: string[][] = [[]];
  walk(math, {
    enter(node) {
      if (isText(node) && node.data.trim()) open.at(-1)!.push(node.data.trim());
      if (!isTag(node) || /^(annotation|mphantom)/.test(node.name)) return false;
      open.push([]);
      return true;
    },
    leave(node) {
      const parts = open.pop()!;
      open.at(-1)!.push(compose(node as Element, parts));
    },
  });
  // Function application and "times" are marked by characters that are never drawn.
  return oneLine(
    open[0]!
      .join('')
      .replace(/\u2061/g, ' ')
      .replace(/[\u2062-\u2064]/g, ''),
  );
}

function mathIn(wrapper: Element, depth = 3): Element | undefined {
  if (wrapper.name === 'math') return wrapper;
  const children = depth > 0 ? wrapper.children.slice(0, 6).filter(isTag) : [];
  return children.map((child) => mathIn(child, depth - 1)).find(Boolean);
}

function precedesSource(element: Element): boolean {
  let node = element.next;
  for (let steps = 0; node && steps < 4 && !isSource(node); steps++) node = node.next;
  return isSource(node);
}

/** The formula that an element holds, as MathML, KaTeX, MathJax and MediaWiki write them. */
export function formulaOf(element: Element): Formula | undefined {
  const { name, attribs } = element;
  const classes = attribs.class ?? '';
  if (isSource(element)) return { tex: oneLine(rawText(element)), isDisplayed: attribs.type!.includes('display') };
  if (name === 'math') return { tex: texOf(element), isDisplayed: attribs.display === 'block' };
  if (name !== 'mjx-container' && !/math|matex|katex|MJX/i.test(classes)) return undefined;

  if (DRAWING_CLASS.test(classes) && precedesSource(element)) return { tex: '', isDisplayed: false };
  if (name === 'mjx-container' || WRAPPER_CLASS.test(classes) || DRAWING_CLASS.test(classes)) {
    const math = mathIn(element);
    return math && { tex: texOf(math), isDisplayed: math.attribs.display === 'block' || /display/i.test(classes) };
  }
  const [only] = element.children;
  const [, bracketed, dollared, ...displayed] =
    (element.children.length === 1 && isText(only!) && DELIMITED.exec(only.data.trim())) || [];
  const inline = bracketed ?? dollared;
  const tex = inline ?? displayed.find(Boolean);
  return tex === undefined ? undefined : { tex: oneLine(tex), isDisplayed: inline === undefined };
}
