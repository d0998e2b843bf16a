// The `article` output against scrapinghub/article-extraction-benchmark, by that benchmark's measure.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { articleReader, countShared } from './support/article.js';

const SHINGLE_WORDS = 4;

function shingles(text) {
  const words = text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const count = words.length === 0 ? 0 : Math.max(1, words.length - SHINGLE_WORDS + 1);
  return Array.from({ length: count }, (_, start) => words.slice(start, start + SHINGLE_WORDS).join(' '));
}

export function comparePage(found, expected) {
  const [ours, theirs] = [shingles(found), shingles(expected)];
  const shared = countShared(ours, theirs);
  if (ours.length === 0 && theirs.length === 0) return { precision: 1, recall: 1 };
  return { precision: shared / (ours.length || 1), recall: shared / (theirs.length || 1) };
}

export default async function scoreArticles(setsDir) {
  const folder = join(setsDir, 'articles');
  const truth = JSON.parse(readFileSync(join(folder, 'ground-truth.json'), 'utf8'));
  const articleOf = await articleReader();
  const pages = Object.entries(truth).map(([id, { url, articleBody }]) => {
    const text = gunzipSync(readFileSync(join(folder, 'html', `${id}.html.gz`))).toString();
    return comparePage(articleOf(text, url).text, articleBody);
  });

  const mean = (measure) => pages.reduce((sum, page) => sum + page[measure], 0) / pages.length;
  const [precision, recall] = [mean('precision'), mean('recall')];
  const detail = `precision ${precision.toFixed(3)}, recall ${recall.toFixed(3)}, ${pages.length} pages`;
  return [{ name: 'article F1', score: (2 * precision * recall) / (precision + recall), target: 0.98, detail }];
}
