// The `article` output on pages of seven types, against the Web Content Extraction Benchmark (WCXB).
import { articleReader } from './support/article.js';
import { byHalves, halfOf, openSet, sameWords, wordF1 } from './support/saved-pages.js';

export default async function scorePages(setsDir) {
  const { cases, pageOf } = openSet(setsDir, 'pages');
  const articleOf = await articleReader();
  const pages = cases.map((page) => {
    const { body, url } = pageOf(page);
    const { text, byline, published } = articleOf(body, url);
    return {
      type: page.type,
      half: halfOf(page),
      f1: wordF1(text, page.text),
      byline: page.author ? Number(sameWords(byline, page.author)) : undefined,
      published: page.date ? Number(published?.slice(0, 10) === page.date.slice(0, 10)) : undefined,
    };
  });

  const marksOf = (measure, type) =>
    pages
      .filter((page) => page[measure] !== undefined && (!type || page.type === type))
      .map((page) => ({ half: page.half, value: page[measure] }));
  const types = [...new Set(pages.map(({ type }) => type))].sort();
  return [
    byHalves('pages F1', marksOf('f1'), 0.8),
    ...types.map((type) => byHalves(`pages F1, ${type}`, marksOf('f1', type))),
    byHalves('pages byline', marksOf('byline')),
    byHalves('pages published', marksOf('published'), 0.72),
  ];
}
