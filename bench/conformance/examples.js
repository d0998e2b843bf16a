// Rules learnt from the values of a site's first page, against SWDE's values on its other pages.
import { InputError } from '../../dist/packages/contracts/errors.js';
import { compileExtraction } from '../../dist/packages/extract/index.js';
import { suggest } from '../../dist/packages/extract/suggest/index.js';
import { byHalves, openSet, sameWords } from './support/saved-pages.js';

/** A site whose example is refused gets all its values wrong. */
async function learn(page, examples) {
  try {
    const [{ extract }] = await suggest(page, { examples, kind: 'page' });
    return await compileExtraction({ extract });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

export default async function scoreExamples(setsDir) {
  const { cases, pageOf } = openSet(setsDir, 'examples');
  const marks = [];
  for (const [place, { pages }] of cases.entries()) {
    const [first, ...others] = pages;
    const examples = Object.fromEntries(Object.entries(first.values).map(([field, [text]]) => [field, text]));
    const extractor = await learn(pageOf(first), examples);
    for (const page of others) {
      const data = extractor?.run(pageOf(page)).data;
      for (const field of Object.keys(examples).filter((name) => page.values[name])) {
        const isRight = page.values[field].some((text) => sameWords(data?.[field], text));
        marks.push({ half: place % 2, value: Number(isRight) });
      }
    }
  }
  return [byHalves('examples: right values', marks, 0.93)];
}
