import type { Element } from 'domhandler';
import { isBesideCode } from './code.js';
import { isHeadingTool } from './heading-tools.js';
import { isNamed, oneLine, shortText, wordSet } from './tree.js';

const RUBY_NOTES = wordSet('rt rp rtc');
const ORDINAL_ENDING = /^(?:st|nd|rd|th|e|er|re|ère|ème|eme|nde?|[oa]s?)$/i;
const ABBREVIATION_ENDING = /^(?:tm|sm|me|lle|gr|ème|er)$/i;
/** For a script within a script. */
const SCRIPT_MARKS = new Map(Object.entries({ sup: '^', sub: '_' }));
const SUBSCRIPT_DIGITS = '₀₁₂₃₄₅₆₇₈₉';
const MAX_SCRIPT_LENGTH = 24;

/** What stands in the text without being read as part of it: ruby notes, and the tools of headings and of code. */
export const isAnnotation = (element: Element): boolean =>
  RUBY_NOTES.has(element.name) || isHeadingTool(element) || isBesideCode(element);

function textBefore(element: Element): string {
  const pieces = [element.prev?.prev, element.prev].map((node) => (node && shortText(node)?.slice(-20)) ?? '');
  return (
    pieces.join('') ||
    (element.prev ? '' : ((element.parent?.prev && shortText(element.parent.prev)?.slice(-20)) ?? ''))
  );
}

function lowered(text: string, before: string): string {
  if (/^\d+$/.test(text)) return text.replace(/\d/g, (digit) => SUBSCRIPT_DIGITS[Number(digit)]!);
  if (!/\S$/.test(before)) return text;
  return /^\p{L}+$/u.test(text) ? `_${text}` : `_(${text})`;
}

function raised(text: string, before: string): string {
  const isOrdinal = ORDINAL_ENDING.test(text) && /(?:\d|[IVX]{2}|\b[nN])$/.test(before);
  if (!/\S$/.test(before) || isOrdinal || ABBREVIATION_ENDING.test(text)) return text;
  if (/^[.,]\d\d$/.test(text) || (/^\d\d$/.test(text) && /\d[.,]$/.test(before))) return text;
  if (/^\d\d$/.test(text) && /\p{Sc} ?[\d,]+$/u.test(before)) return `.${text}`;
  return /^(?:[-−+]?\d[\d.]*|\p{L})$/u.test(text) ? `^${text}` : `^(${text})`;
}

/**
 * Raised or lowered text, written so that it does not run into its neighbour: 10^6, H₂O, x_(i+1), a note's [3], the
 * cents of $19.99. Undefined for other elements, and for signs such as ®, which need nothing.
 */
export function scriptText(element: Element): string | undefined {
  const { name, parent, children } = element;
  const isNote =
    (name === 'a' && isNamed(parent, 'sup')) ||
    (name === 'sup' && isNamed(parent, 'a') && parent!.children.length === 1);
  if (!isNote && ((name !== 'sup' && name !== 'sub') || children.some((child) => isNamed(child, 'a'))))
    return undefined;
  const written = shortText(element, SCRIPT_MARKS) ?? '';
  const text = oneLine(written);
  if (!/[\p{L}\p{N}]/u.test(text) || text.length > MAX_SCRIPT_LENGTH || /[[\]]/.test(text)) return undefined;
  const spelled = isNote ? `[${text}]` : (name === 'sub' ? lowered : raised)(text, textBefore(element));
  return /\s$/.test(written) ? `${spelled} ` : spelled;
}
