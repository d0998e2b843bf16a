import { h, type Child } from '../core/dom.js';
import { clip } from '../core/format.js';

const CELL_CHARACTERS = 300;
const BLOCK_CHARACTERS = 200_000;
const LIST_ITEMS = 12;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Only a whole http(s) URL becomes a link. */
export function linkOrText(text: string, label = text): Child {
  const shown = clip(label, CELL_CHARACTERS);
  if (!/^https?:\/\/\S+$/i.test(text) || !URL.canParse(text)) return shown;
  return h('a', { href: text, target: '_blank', rel: 'noopener noreferrer', class: 'url', title: text }, shown);
}

function priceText(value: unknown): string | undefined {
  if (!isRecord(value) || Object.keys(value).sort().join() !== 'amount,currency') return undefined;
  const { amount, currency } = value;
  if (typeof amount !== 'number' || (typeof currency !== 'string' && currency !== null)) return undefined;
  const digits = amount.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 20 });
  return currency ? `${digits} ${clip(currency, CELL_CHARACTERS)}` : digits;
}

export const isNumeric = (value: unknown): boolean => typeof value === 'number' || priceText(value) !== undefined;

/** A scraped value, short enough for a table's cell. */
export function valueView(value: unknown): Child {
  if (value === undefined) return null;
  if (value === null) return h('span', { class: 'nothing', title: 'No value' }, '–');
  if (typeof value === 'string') return linkOrText(value);
  if (Array.isArray(value) && value.length > 0 && value.every((item) => typeof item !== 'object')) {
    const items = value.slice(0, LIST_ITEMS).map((item) => [h('span', { class: 'item' }, valueView(item)), ' ']);
    return [items, value.length > LIST_ITEMS && `and ${value.length - LIST_ITEMS} more`];
  }
  if (typeof value !== 'object') return String(value);
  return priceText(value) ?? h('code', {}, clip(JSON.stringify(value), CELL_CHARACTERS));
}

export function jsonBlock(label: string, value: unknown): Child {
  const text = clip(JSON.stringify(value, null, 2), BLOCK_CHARACTERS);
  return h('pre', { tabindex: 0, role: 'group', 'aria-label': label }, text);
}

export const specDetails = (spec: unknown): Child =>
  h('details', { class: 'card' }, h('summary', {}, 'Spec'), jsonBlock('Spec as JSON', spec));
