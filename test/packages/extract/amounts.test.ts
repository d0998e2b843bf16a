import { describe, expect, test } from '@jest/globals';
import { parseNumber } from '../../../packages/extract/values/number.js';
import { parsePrice } from '../../../packages/extract/values/price.js';
import { cases, field, read } from './support.js';

test.each(
  cases(`
    80-100k => 80000
    1 to 2 million => 1000000
    800-1.2k => 800
    900-1.2M => null
    3万5000 => 35000
    1億2000万 => 120000000
    1억 2천만 => 120000000
    2천5백만 => 25000000
    1.2万亿 => 1200000000000
    3万5千人 => 35000
    1万2 => null
    1k5 => null
    1tr5 => null
    3 tỷ 2 => null
    2 millones y medio => null
    2 and a half million => null
    5 هزار و 500 => 5500
    5千克 => 5
    1.2M 300k => 1200000
    2 lakh 50 thousand => 250000
    2 mil millones @es => 2000000000
    1.500 millones => 1500000000
    1,2 Milliarden => 1200000000
    2 Billionen => 2000000000000
    2 billions @fr => 2000000000000
    2,5 mil. @cs => 2500000
    12 mil => null
    12 mil @sv => 12
    3,4 B @tr => 3400
    1,5 тыс. просмотров => 1500
    2 triệu 500 nghìn => 2500000
    3 ล้าน => 3000000
    1.2m views => 1200000
    1.2m => 1.2
    300 K => 300
    5 km => 5
    (5.97±0.01)×10^3 => 5970
    [1] 412 => 412
    2+1⁄2 => 2.5
    -USD 5 => -5
    -R$ 2,00 => -2
    – 5 => 5
    10⁶ => 1000000
    1.5 × 10⁻³ => 0.0015
    12² => null
    1 1/2 cups => 1.5
    3/4 cup => 0.75
    1/2 => null
    1:30 => null
    3 dozen => null
    5,00- => null
    ▲500円 => null
    ▲5.2% => 5.2
    4/5 stars => 4
    Page 1/3 => 1
    412[3] => 412`),
)('the number $text is $value', ({ text, locale, value }) => {
  expect(String(parseNumber(text, locale))).toBe(value);
});

test.each(
  cases(`
    $80-100k => 80000 USD
    $80 - $100K a year => 80000 USD
    between $1 and $2 million => 1000000 USD
    $500 - $2k => 500 USD
    45-55 k€ => 45000 EUR
    45 à 55 K€ => 45000 EUR
    £1.5-2m => 1500000 GBP
    1,2 M€ => 1200000 EUR
    1,5 Mio. € => 1500000 EUR
    250 T€ => 250000 EUR
    2 millones de euros => 2000000 EUR
    300～500万円 => 3000000 JPY
    3万5,000円 => 35000 JPY
    3만 5000원 => 35000 KRW
    R$ 450 mil => 450000 BRL
    R$ 1,2 mi @pt-BR => 1200000 BRL
    450 bin TL => 450000 TRY
    Rp 1,5 jt => 1500000 IDR
    ₹1.2 Cr => 12000000 INR
    $5 mil => null
    $5 mil @en => 5000000 USD
    $1.2T => 1200000000000 USD
    $25 M => 25000000 USD
    $5/m => 5 USD
    99¢ => 0.99 USD
    99¢ @en-CA => 0.99 CAD
    50-99¢ => 0.5 USD
    2 for 99c => 0.99 null
    75p (£1.50/kg) => 0.75 GBP
    145.9p => 1.459 GBP
    £1.50p => 1.5 GBP
    1080p TV £99 => 99 GBP
    24 ct $5.99 => 5.99 USD
    49 ct @de => 0.49 null
    0.99¢ => null
    5 руб. 50 коп. => 5.5 RUB
    5 dollars and 50 cents => 5.5 USD
    -R$ 2,00 => -2 BRL
    −EUR 5 => -5 EUR
    USD -5.00 => -5 USD
    Discount -$5 => -5 USD
    –5,00 € => -5 EUR
    -CHF 5.00 => -5 CHF
    Tea - $5 => 5 USD
    MRP:-₹500 => 500 INR
    Was £10 Now £8 => 8 GBP
    De R$ 10,00 por R$ 8,00 => 8 BRL
    Size 10 - $25 => 25 USD
    £30-35,000 => null
    ₹5-8 LPA => 500000 INR
    1,2 mkr => 1200000 null
    45 M Ft => 45000000 HUF
    $10 K-Cup => 10 USD
    32,5 ct/kWh => 0.325 null
    12 euros 50 => 12.5 EUR
    $(5.00) => -5 USD
    Was £10 => 10 GBP`),
)('the price $text is $value', ({ text, locale, value }) => {
  const price = parsePrice(text, locale);
  expect(price ? `${price.amount} ${price.currency}` : 'null').toBe(value);
});

describe('markup', () => {
  test.each(
    cases(`
      <span style="display: none">000412</span>412 => 412
      <span class=sortkey>7002</span>412 => 412
      <span hidden>0</span>n/a => null
      <span class="d-none d-md-inline">412</span> of 500 => 412
      412<sup><a href=#n>3</a></sup> => 412
      412<a href=#n><sup>13</sup></a> => 412
      <sup class=reference>[3]</sup> 412 => 412
      412<sup>3</sup> => 412
      <sup>1</sup>412 => 412
      <a href=#comments>412</a> => 412
      10<sup>6</sup> => 1000000
      2.5×10<sup>−3</sup> => 0.0025
      1<sup>1</sup>⁄<sub>2</sub> => 1.5
      $19<sup>99</sup> => 19.99
      <s>10</s> 8 => 8`),
  )('the number in $text is $value', async ({ text, value }) => {
    expect(String(await field(`<p>${text}</p>`, { css: 'p', type: 'number' }))).toBe(value);
  });

  test.each(
    cases(`
      <del>£10.00</del> <ins>£8.00</ins> => 8
      <span style="text-decoration: line-through">£10</span>£8 => 8
      <span class=old-price>£10</span><span>£8</span> => 8
      <span class=regular-price>£10</span><span class=sale-price>£8</span> => 8
      <span class=regular-price>£10</span> or 4 × £2.50 => 10
      <del>£10</del><span class=screen-reader-text>Original price was: £10.</span><ins>£8</ins> => 8
      <del>10 zł</del> <span class=screen-reader-text>Pierwotna cena: 10 zł.</span><ins>8 zł</ins> => 8
      <span>19</span><span class=price-dec>99</span> zł => 19.99
      £12<br>345 sold => 12
      <span class=sr-only>£412</span>412 => 412
      £412<span class=footnote>2</span> => 412
      ₹45 L => 4500000
      3元5角 => 3.5
      12.500 KD => 12.5
      $25 B&amp;B => 25
      $3.499/gal => undefined
      <del>£10</del> => 10
      Was <del>£10</del> => 10
      <del>£10</del> Free => 0
      <del>£10</del> Sold out => undefined
      $19<sup><a href=#n>12</a></sup> => 19`),
  )('the price in $text is $value', async ({ text, value }) => {
    const price = (await field(`<p>${text}</p>`, { css: 'p', type: 'price' })) as { amount: number } | null;
    expect(String(price?.amount)).toBe(value);
  });

  test('a struck-out price is read when a selector or a pattern asks for it', async () => {
    const body = '<p><del>Was £10</del> £8</p>';
    expect(await field(body, { css: 'del', type: 'number' })).toBe(10);
    expect(await field(body, { css: 'p', regex: 'Was £(\\d+)', type: 'number' })).toBe(10);
    expect(await field(body, { css: 'p', regex: '£(\\d+)', type: 'number' })).toBe(8);
  });

  test('as text, raised digits stay apart from the number before them', async () => {
    expect(await field('<p>10<sup>6</sup> m<sup>2</sup>, 1<sup>st</sup>', 'p')).toBe('10^6 m2, 1st');
  });

  test("a table's cells lack sort keys and footnote marks", async () => {
    const body = '<table><tr><th>People<sup>[a]</sup><tr><td><i hidden>0412</i>412<sup><a href=#n>3</a></sup></table>';
    expect((await read(body, { outputs: ['tables'] })).outputs.tables).toEqual([[{ People: '412' }]]);
  });
});
