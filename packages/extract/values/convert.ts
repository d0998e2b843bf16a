import type { ValueType } from '../../contracts/extraction-spec.js';
import { readLooseJson } from '../outputs/loose-json.js';
import type { Page } from '../page.js';
import { resolveUrl } from '../urls.js';
import { readDate } from './date.js';
import { parseNumber } from './number.js';
import { parsePrice } from './price.js';
import { asText } from './quote.js';

/** The value, or a phrase that says what is wrong with the text. */
export type Conversion = { value: unknown } | { problem: string };

const DATE_PROBLEMS = {
  ambiguous: 'is an ambiguous date: give the field a "locale"',
  relative: 'is a relative date: give "fetchedAt" (--fetched-at), which it counts from',
  unreadable: 'is not a date',
};

function orProblem(value: unknown, problem: string): Conversion {
  return value === null || value === undefined ? { problem } : { value };
}

/** Converts text, or a value from a JSON body. A JSON number is never read again as if a person had written it. */
export function convert(value: unknown, type: ValueType, locale: string | undefined, page: Page): Conversion {
  if (type === 'string') return { value: asText(value) };
  if (typeof value !== 'string' && type === 'json') return { value };
  if (typeof value === 'object') return { problem: `is not a ${type === 'integer' ? 'number' : type}` };
  const text = asText(value);
  const given = typeof value === 'number' ? value : undefined;
  switch (type) {
    case 'number':
      return orProblem(given ?? parseNumber(text, locale), 'is not a number');
    case 'integer': {
      const number = given ?? parseNumber(text, locale, true);
      if (number === null || !Number.isInteger(number)) return { problem: 'is not a whole number' };
      return Number.isSafeInteger(number) ? { value: number } : { problem: 'is too large to keep exactly as a number' };
    }
    case 'price':
      return orProblem(
        given === undefined ? parsePrice(text, locale) : { amount: given, currency: null },
        'is not a price',
      );
    case 'date': {
      const reading = readDate(text, locale, page.fetchedAt);
      if ('iso' in reading) return { value: reading.iso };
      return { problem: DATE_PROBLEMS[reading.problem] };
    }
    case 'url':
      return orProblem(
        resolveUrl(text, page.baseUrl, page.encoding)?.href,
        page.baseUrl ? 'is not a URL' : "is not an absolute URL, and the page's own URL was not given",
      );
    case 'json': {
      const json = readLooseJson(text);
      return json === undefined ? { problem: 'is not JSON' } : { value: json };
    }
  }
}
