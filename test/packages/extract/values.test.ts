import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { parseDate, readDate } from '../../../packages/extract/values/date.js';
import { parseNumber } from '../../../packages/extract/values/number.js';
import { parsePrice } from '../../../packages/extract/values/price.js';
import { field } from './support.js';

const SEEDED = { seed: 4, numRuns: 600 };
const LOCALES = 'en-US en-GB en-IN de de-CH fr es it pt-BR nl sv pl cs ru tr ja zh ko hi ar-EG he vi'.split(' ');
const locale = fc.constantFrom(...LOCALES);
const cents = fc.integer({ min: 0, max: 99_999_999_999 }).map((count) => count / 100);
const day = fc.date({ min: new Date('1971-01-01'), max: new Date('2060-12-31'), noInvalidDate: true });

describe('numbers', () => {
  test.each([
    ['1,234', undefined, 1234],
    ['1.234', undefined, 1.234],
    ['1.234', 'de', 1234],
    ['1,234', 'de', 1.234],
    ['4,5 stars', undefined, 4.5],
    ['12 345,6 km', undefined, 12345.6],
    ['−3 °C', undefined, -3],
    ['SKU-12', undefined, 12],
    ['1.1k views', undefined, 1100],
    ['1.2B views', undefined, 1.2e9],
    ['512B', undefined, 512],
    ['1 ½ cups', undefined, 1.5],
    ['2⅛', 'de', 2.125],
    ['¾', undefined, 0.75],
    ['.5', undefined, 0.5],
    ['2e3', undefined, 2000],
    ['1.2.3', undefined, null],
    ['none', undefined, null],
  ])('%s in %s is %s', (text, tag, value) => {
    expect(parseNumber(text, tag)).toBe(value);
  });

  test('read back as each locale writes them', () => {
    const value = fc.integer({ min: -2e9, max: 2e9 }).map((count) => count / 1000);
    const property = fc.property(value, locale, (number, tag) => {
      expect(parseNumber(number.toLocaleString(tag), tag)).toBe(number);
    });
    fc.assert(property, SEEDED);
  });
});

describe('prices', () => {
  test.each([
    ['£2,400.00', 2400, 'GBP'],
    ['2.400 €', 2400, 'EUR'],
    ["CHF 1'049.–", 1049, 'CHF'],
    ['R$ 19,90', 19.9, 'BRL'],
    ['$5 CAD', 5, 'CAD'],
    ['2 for $15', 15, 'USD'],
    ['Save 20%: 8,50 zł', 8.5, 'PLN'],
    ['10 - 20 €', 10, 'EUR'],
    ['KWD 1.250', 1.25, 'KWD'],
    ['£1.5m', 1.5e6, 'GBP'],
    ['$2B', 2e9, 'USD'],
    ['€12m²', 12, 'EUR'],
    ['$19⁹⁹', 19.99, 'USD'],
    ['199 kr', 199, null],
    ['Free', 0, null],
  ])('%s', (text, amount, currency) => {
    expect(parsePrice(text)).toEqual({ amount, currency });
  });

  test.each([
    ['$19<sup>99</sup>', 19.99],
    ['<sup>$</sup>1,299 <sup><b>95</b></sup>', 1299.95],
    ['1.299<small>95 €</small>', 1299.95],
    ['1 299<span class="price__cents">95</span> zł', 1299.95],
    ['$19.<sup>99</sup>', 19.99],
    ['19€<sup>99</sup>', 19.99],
    ['$<span class="fraction">19</span><span class="cents">99</span>', 19.99],
    ['$19.99<sup>1</sup>', 19.99],
    ['$19.99<sup>12</sup>', 19.99],
    ['$19 <small>12 months</small>', 19],
    ['$<b>19</b><b class="center">99</b>', 1999],
  ])('the markup %s', async (markup, amount) => {
    for (const get of [undefined, 'text']) {
      expect(await field(`<p>${markup}</p>`, { css: 'p', get, type: 'price' })).toMatchObject({ amount });
    }
  });

  test.each(['Free shipping', 'Call us', '50% off', '19,9929,99 €'])('%s is none', (text) => {
    expect(parsePrice(text)).toBeNull();
  });

  test('a locale settles a shared sign', () => {
    expect([parsePrice('$5', 'en-AU')?.currency, parsePrice('5 kr', 'sv')?.currency]).toEqual(['AUD', 'SEK']);
  });

  test('read back as each locale writes them, without being told the locale', () => {
    const property = fc.property(
      cents,
      locale,
      fc.constantFrom('EUR', 'GBP', 'INR', 'CHF'),
      (amount, tag, currency) => {
        expect(parsePrice(amount.toLocaleString(tag, { style: 'currency', currency }))).toEqual({ amount, currency });
      },
    );
    fc.assert(property, SEEDED);
  });
});

describe('dates', () => {
  test.each([
    ['Posted on March 4th, 2025 at 3:05 pm', '2025-03-04T15:05:00'],
    ['Tue, 04 Mar 2025 10:00:00 +0100', '2025-03-04T10:00:00+01:00'],
    ['2025-03-04T10:00:00.5Z', '2025-03-04T10:00:00.500Z'],
    ['1er août 2024', '2024-08-01'],
    ['25/04/2025', '2025-04-25'],
    ['04/25/2025', '2025-04-25'],
    ['04/04/2025', '2025-04-04'],
    ['1741082400', '2025-03-04T10:00:00Z'],
    ['03/04/2025', null],
    ['2025-02-30', null],
    ['yesterday', null],
  ])('%s is %s', (text, iso) => {
    expect(parseDate(text)).toBe(iso);
  });

  test('read back as each locale writes them', () => {
    const style = fc.constantFrom(...(['short', 'medium', 'long', 'full'] as const));
    const property = fc.property(day, locale, style, (date, tag, dateStyle) => {
      const text = date.toLocaleDateString(tag, { dateStyle, timeZone: 'UTC' });
      expect([text, parseDate(text, tag)]).toEqual([text, date.toISOString().slice(0, 10)]);
    });
    fc.assert(property, SEEDED);
  });

  test('without a locale they are right or ambiguous, never wrong', () => {
    const property = fc.property(day, locale, (date, tag) => {
      const reading = readDate(date.toLocaleDateString(tag, { timeZone: 'UTC' }));
      expect([{ iso: date.toISOString().slice(0, 10) }, { problem: 'ambiguous' }]).toContainEqual(reading);
    });
    fc.assert(property, SEEDED);
  });
});

test('any text gives a finite value or null', () => {
  const text = fc.string({ unit: fc.constantFrom(...'0129.,-/:+ e€$kTMay%\u0660\u00a0'), maxLength: 40 });
  const property = fc.property(text, fc.option(locale, { nil: undefined }), (written, tag) => {
    expect(Number.isFinite(parseNumber(written, tag) ?? 0)).toBe(true);
    expect(Number.isFinite(parsePrice(written, tag)?.amount ?? 0)).toBe(true);
    expect(Date.parse(parseDate(written, tag) ?? '2000-01-01')).not.toBeNaN();
  });
  fc.assert(property, { ...SEEDED, numRuns: 2000 });
});
