// The `product` output against scrapinghub/product-extraction-benchmark, by that benchmark's measure.
import { compileExtraction } from '../../dist/packages/extract/index.js';
import { byHalves, halfOf, openSet } from './support/saved-pages.js';

/** A wrong value counts twice: as one that was given, and as one that was missed. */
function f1Of(marks) {
  const wrong = marks.filter(({ found, accepted }) => !accepted.includes(found));
  const given = wrong.filter(({ found }) => found !== null).length;
  const missed = wrong.filter(({ accepted }) => accepted.length > 0).length;
  const right = marks.length - wrong.length;
  return (2 * right) / (2 * right + given + missed);
}

export default async function scoreProducts(setsDir) {
  const { cases, pageOf } = openSet(setsDir, 'products');
  const extractor = await compileExtraction({ outputs: ['product'] });
  const products = cases.map((page) => extractor.run(pageOf(page)).outputs.product ?? {});
  const row = (key, convert, valueOf, target) => {
    const marks = cases.map((page, place) => ({
      half: halfOf(page),
      found: valueOf(products[place]) ?? null,
      accepted: (page[key] ?? []).map(convert),
    }));
    return byHalves(`product ${key} F1`, marks, target, f1Of);
  };
  return [
    row('price', Number, ({ price }) => price?.amount, 0.87),
    row('sku', String, ({ sku }) => sku, 0.65),
    row('availability', String, ({ availability }) => (availability === 'OutOfStock' ? availability : 'InStock')),
  ];
}
