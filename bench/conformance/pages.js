// The `article` output on pages of seven types, against the Web Content Extraction Benchmark (WCXB).
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { articleReader, countShared } from './support/article.js';

const wordsOf = (text) => (text ?? '').toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function wordF1(found, expected) {
  const [ours, theirs] = [wordsOf(found), wordsOf(expected)];
  return ours.length + theirs.length === 0 ? 1 : (2 * countShared(ours, theirs)) / (ours.length + theirs.length);
}

/** The set is halved by host, so that no site's template is in both halves. */
function isHeldOut({ id, url }) {
  const host = URL.parse(url ?? '')?.hostname ?? id;
  return createHash('sha256').update(host).digest()[0] % 2 === 1;
}

export default async function scorePages(setsDir) {
  const read = (file) => gunzipSync(readFileSync(join(setsDir, 'pages', `${file}.gz`))).toString();
  const articleOf = await articleReader();
  const pages = JSON.parse(read('cases.json')).map((page) => {
    const { text, byline, published } = articleOf(read(`html/${page.id}.html`), page.url ?? '');
    return {
      type: page.type,
      heldOut: isHeldOut(page),
      f1: wordF1(text, page.text),
      byline: page.author ? Number(wordsOf(byline).join() === wordsOf(page.author).join()) : undefined,
      published: page.date ? Number(published?.slice(0, 10) === page.date.slice(0, 10)) : undefined,
    };
  });

  const row = (name, measure, some, target) => {
    const scored = some.filter((page) => page[measure] !== undefined);
    const meanOf = (keep) => mean(scored.filter(keep).map((page) => page[measure]));
    const [developed, heldOut] = [false, true].map((half) => meanOf((page) => page.heldOut === half).toFixed(3));
    const detail = `development half ${developed}, held-out half ${heldOut}, ${scored.length} pages`;
    return { name, score: meanOf(() => true), target, detail };
  };
  const types = [...new Set(pages.map(({ type }) => type))].sort();
  return [
    row('pages F1', 'f1', pages, 0.8),
    ...types.map((type) =>
      row(
        `pages F1, ${type}`,
        'f1',
        pages.filter((page) => page.type === type),
      ),
    ),
    row('pages byline', 'byline', pages),
    row('pages published', 'published', pages, 0.72),
  ];
}
