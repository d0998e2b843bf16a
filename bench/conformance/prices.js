// The `price` type against the amounts in scrapinghub/price-parser's strings from real shops.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parsePrice } from '../../dist/packages/extract/values/price.js';
import { tally } from './support/tally.js';

export default async function (setsDir) {
  const cases = JSON.parse(await readFile(join(setsDir, 'prices', 'prices.json'), 'utf8'));
  const outcomes = cases.map(({ text, amount }) => ({
    id: JSON.stringify(text),
    passed: (parsePrice(text ?? '')?.amount ?? null) === amount,
  }));
  return [{ ...tally('prices: amounts', outcomes), target: 0.98 }];
}
