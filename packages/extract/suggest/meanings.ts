// What a column's values and names say that it is.
import type { ValueType } from '../../contracts/extraction-spec.js';
import { parseDate } from '../values/date.js';
import { lettersIn, looksLikePrice } from '../values/looks-like-price.js';

const MAX_VALUE_LENGTH = 50;

const isDate = (text: string): boolean =>
  text.length <= MAX_VALUE_LENGTH && lettersIn(text) <= 24 && /\D/.test(text) && parseDate(text) !== null;

/** A leading zero or a great length makes it a code, which must stay text. */
const isNumber = (text: string): boolean => /^-?(?:0|[1-9]\d{0,8}|[1-9]\d{0,2}(?:,\d\d\d){1,4})(?:\.\d+|)$/.test(text);

/** Much of the world writes 1.100 for eleven hundred. */
function mayBeThousands(numbers: string[]): boolean {
  const pointed = numbers.filter((text) => text.includes('.'));
  return pointed.length > 0 && pointed.every((text) => /^-?[1-9]\d{0,2}\.\d{3}$/.test(text));
}

/** The type that loses none of the values. A price may be missing from a few, as where it says "Sold out". */
export function typeOf(values: string[]): ValueType | undefined {
  const filled = values.filter(Boolean);
  if (filled.length === 0) return undefined;
  if (filled.every(isNumber)) return mayBeThousands(filled) ? undefined : 'number';
  if (filled.filter((text) => looksLikePrice(text)).length >= 0.8 * filled.length) return 'price';
  return filled.every(isDate) ? 'date' : undefined;
}

const NAMES: [name: string, words: RegExp][] = [
  ['author', /^(?:author|user|username|byline|poster|creator|nick|nickname)$/],
  ['date', /^(?:date|time|datetime|timestamp|published|posted|created)$/],
  ['price', /^(?:price|cost|amount)$/],
  ['rating', /^(?:rating|stars)$/],
  ['description', /^(?:description|desc|summary|excerpt|snippet|teaser|abstract)$/],
  ['text', /^(?:text|content|body|message)$/],
  ['title', /^(?:title|headline|heading|subject)$/],
];

/** The usual name for what these words of a class or a key describe. The last word says most. */
export function usualName(words: string[]): string | undefined {
  return NAMES.find(([, pattern]) => pattern.test(words.at(-1) ?? ''))?.[0];
}

/** Gives a function that makes names distinct, by a number after the second and later ones. */
export function distinctNames(): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${wanted}${number}`;
    taken.add(name);
    return name;
  };
}
