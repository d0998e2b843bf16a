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

/** Word processors and typesetters raise and lower text with a style. */
function styledAs({ attribs, children }: Element): string {
  const [, place] = /vertical-align: ?(sub|sup)/.exec(attribs.style ?? '') ?? [];
  return place && !children.some((child) => isNamed(child, place)) ? place : 'span';
}

/** A half of a fraction that is set as raised digits, a slash and lowered digits. */
function fractionPart(element: Element, text: string): string | undefined {
  const isAbove = element.name === 'sup';
  const slash = isAbove ? element.next : element.prev;
  if (!slash || !/^\d+$/.test(text) || !/^[/\u2044]$/.test(shortText(slash) ?? '')) return undefined;
  if (!isNamed(isAbove ? slash.next : slash.prev, isAbove ? 'sub' : 'sup')) return undefined;
  return isAbove && /\d$/.test(textBefore(element)) ? ` ${text}` : text;
}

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
  const { parent, children } = element;
  const name = element.name === 'span' ? styledAs(element) : element.name;
  const isNote =
    (name === 'a' && isNamed(parent, 'sup')) ||
    (name === 'sup' && isNamed(parent, 'a') && parent!.children.length === 1);
  if (!isNote && ((name !== 'sup' && name !== 'sub') || children.some((child) => isNamed(child, 'a'))))
    return undefined;
  const written = shortText(element, SCRIPT_MARKS) ?? '';
  const text = oneLine(written);
  if (!/[\p{L}\p{N}]/u.test(text) || text.length > MAX_SCRIPT_LENGTH || /[[\]]/.test(text)) return undefined;
  const spelled = isNote
    ? `[${text}]`
    : (fractionPart(element, text) ?? (name === 'sub' ? lowered : raised)(text, textBefore(element)));
  return /\s$/.test(written) ? `${spelled} ` : spelled;
}
