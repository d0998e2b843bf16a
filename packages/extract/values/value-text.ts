import type { AnyNode, Element } from 'domhandler';
import { collapseSpace, textOf, type TextOptions } from '../text.js';
import { elementsUnder, isElement, isText } from '../tree.js';

const HIDING_STYLE = /(?:^|;)\s*(?:display\s*:\s*none|visibility\s*:\s*hidden)/i;
const HIDING_CLASS = /(?:^|\s)(?:sort-?key|hidden|hide|d-none|is-hidden)(?:\s|$)/;
/** With one of these, a hiding class is for narrow screens alone. */
const SHOWING_CLASS = /(?:^|\s)(?:d-(?:sm|md|lg|xx?l)-|(?:sm|md|lg|2?xl):)(?:block|inline|flex|table|grid)/;
const FOOTNOTE_CLASS = /(?:^|[\s_-])(?:reference|footnote|fn|fnref|noteref|citation)(?:[\s_-]|$)/i;
/** On an element that is neither raised nor a link, "reference" is as likely a product's code. */
const PLAIN_FOOTNOTE_CLASS = /(?:^|[\s_-])(?:footnote|fnref|noteref)(?:[\s_-]|$)/i;
const SPOKEN_CLASS = /sr-only|screen-?reader|visually-?hidden|offscreen/i;
/** A noncharacter, which stands where blocks meet until the text on both sides is known. */
const GAP = '\ufdd1';
const FOOTNOTE_MARK = /\[[^\]]{1,20}\]|\(?\d{1,3}\)|[*†‡§]/g;
const MAX_FOOTNOTE_LENGTH = 20;

const STRUCK_TAGS = new Set(['del', 's', 'strike']);
const STRUCK_CLASS =
  /line-?through|strike|struck|crossed|(?<![a-z])(?:old|was|previous|former|rrp|msrp)[_-]*(?:price|amount)|price[_-]*(?:old|was|before|previous)(?![a-z])|compare[_-]*(?:at|price)|price[_-]*compare|^(?:old|was)$/i;
/** These name the price itself, until the same shop shows a lower one. */
const USUAL_CLASS =
  /(?:regular|original|list|standard)[_-]*price|price\w*(?:-item)?[_-]*(?:regular|original|standard)/i;
const SALE_CLASS =
  /(?:sale|special|current|final|new)[_-]*price|price\w*(?:-item)?[_-]*(?:sale|special|current|final|new)/i;

const hasDigit = (text: string): boolean => /\p{Nd}/u.test(text);
const isMarksAlone = (text: string): boolean => text !== '' && text.replace(FOOTNOTE_MARK, '') === '';

/** Hidden by the markup itself, as a table's sort keys are. Text for screen readers is not: it says what is shown. */
export function isHidden({ attribs }: Element): boolean {
  const { hidden, style, class: names } = attribs;
  if (hidden !== undefined || (style && HIDING_STYLE.test(style))) return true;
  return names !== undefined && HIDING_CLASS.test(names) && !SHOWING_CLASS.test(names);
}

/** Raised digits straight before others are no part of them: `<sup>1</sup>412` is not 1412. */
function leadsNumber(element: Element): boolean {
  const { prev, next } = element;
  const endsInDigit = prev !== null && /\d$/.test(textOf(prev));
  return !endsInDigit && next !== null && isText(next) && /^\d/.test(next.data) && /^\d{1,3}$/.test(textOf(element));
}

/** A short raised link, or a short text that is marked or bracketed as a reference to a note. */
export function isFootnoteMark(element: Element): boolean {
  const { name, attribs, children } = element;
  const holds = (wanted: string): boolean =>
    children.some((child) => isElement(child) && child.name === wanted) &&
    children.every((child) => !isText(child) || !/[\p{L}\d]/u.test(child.data));
  if (name !== 'sup' && name !== 'a') {
    return element.prev !== null && PLAIN_FOOTNOTE_CLASS.test(attribs.class ?? '') && textOf(element).length <= 2;
  }
  if (name === 'sup' && leadsNumber(element)) return true;
  const isMarked = attribs.role === 'doc-noteref' || FOOTNOTE_CLASS.test(attribs.class ?? '');
  const isRaisedLink = holds(name === 'sup' ? 'a' : 'sup');
  if (name === 'a' && !isRaisedLink && !(attribs.href?.includes('#') ?? false)) return false;
  const text = textOf(element);
  return text.length <= MAX_FOOTNOTE_LENGTH && (isMarked || isRaisedLink || isMarksAlone(text));
}

export function isStruck({ name, attribs }: Element): boolean {
  if (STRUCK_TAGS.has(name) || attribs['data-a-strike'] === 'true') return true;
  return /line-through/i.test(attribs.style ?? '') || STRUCK_CLASS.test(attribs.class ?? '');
}

const isSpoken = ({ attribs }: Element): boolean => SPOKEN_CLASS.test(attribs.class ?? '');
const digitsOf = (element: Element): string => textOf(element).replace(/\D/g, '');

/** Text for screen readers that says the struck-out amount before it again, in whatever language. */
function repeatsStruck(element: Element): boolean {
  if (!isSpoken(element)) return false;
  const before = [element.prev, element.prev?.prev].find((node): node is Element => !!node && isElement(node));
  return before !== undefined && isStruck(before) && digitsOf(before) === digitsOf(element);
}

/** A space may group thousands, but 12 on one line and 345 on the next are two numbers. */
function closeGaps(text: string): string {
  if (!text.includes(GAP)) return text;
  const parted = text.replace(/(?<=\d) ?\ufdd1[\ufdd1 ]*(?=\d{3}(?!\d))/g, ' | ');
  return collapseSpace(parted.replaceAll(GAP, ' '));
}

/**
 * The text that a reader takes a value from: without what is hidden, struck out or a footnote's mark. What is hidden or
 * struck out counts after all when the match holds no other value, since then that is what was selected.
 */
export function valueTextOf(node: AnyNode, markOf?: TextOptions['markOf']): string {
  if (!('children' in node) || !node.children.some(isElement)) return textOf(node);
  const without = (skips: (element: Element) => boolean): string =>
    closeGaps(
      textOf(node, {
        markOf,
        gap: GAP,
        standsApart: (element) => isSpoken(element) && digitsOf(element) !== '',
        skips: (element) => isFootnoteMark(element) || skips(element),
      }),
    );
  const classOf = (element: Element): string => element.attribs.class ?? '';
  const isOnSale = elementsUnder(node).some((element) => SALE_CLASS.test(classOf(element)));
  const isOld = (element: Element): boolean =>
    isStruck(element) || repeatsStruck(element) || (isOnSale && USUAL_CLASS.test(classOf(element)));

  const current = without((element) => isHidden(element) || isOld(element));
  if (hasDigit(current)) return current;
  const shown = without(isHidden);
  // "Was" or a currency beside the struck-out price is its label, but "Free" or "Sold out" after it takes its place.
  const isReplaced = /\p{L}{4}/u.test(current) && !shown.startsWith(current);
  if (isReplaced) return current;
  return shown || without(() => false);
}

/** Where the words give no whole date, as in "3 days ago" or "4 March", an element's `datetime` may say which is meant. */
export function dateTextOf(node: AnyNode): string {
  const text = valueTextOf(node);
  if (/\p{Nd}{4}|\d[./-]\d\d?[./-]\d/u.test(text)) return text;
  const time = [node, ...elementsUnder(node)]
    .filter(isElement)
    .find(({ name, attribs }) => name.includes('time') && attribs.datetime);
  const datetime = time?.attribs.datetime ?? '';
  return /^\d{4}-\d\d-\d\d/.test(datetime) ? datetime : text;
}
