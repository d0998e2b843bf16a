// What the sets of saved pages share: their layout, their two halves and the comparison of words.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { countShared } from './article.js';

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

const wordsOf = (text) => `${text ?? ''}`.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];

export const sameWords = (found, expected) => wordsOf(found).join() === wordsOf(expected).join();

export function wordF1(found, expected) {
  const [ours, theirs] = [wordsOf(found), wordsOf(expected)];
  return ours.length + theirs.length === 0 ? 1 : (2 * countShared(ours, theirs)) / (ours.length + theirs.length);
}

/** A set's cases, and the function that gives a case's page. */
export function openSet(setsDir, name) {
  const read = (file) => gunzipSync(readFileSync(join(setsDir, name, `${file}.gz`))).toString();
  const pageOf = ({ id, url }) => ({
    body: read(`html/${id}.html`),
    contentType: 'text/html',
    url: /^https?:/.test(url) ? url : '',
  });
  return { cases: JSON.parse(read('cases.json')), pageOf };
}

/** 0 or 1. A set is halved by host, so that no site's template is in both halves. */
export function halfOf({ id, url }) {
  const host = URL.parse(url ?? '')?.hostname ?? id;
  return createHash('sha256').update(host).digest()[0] % 2;
}

/** A line of the report: what `scoreOf` gives for all the marks, and for those of each half. */
export function byHalves(name, marks, target, scoreOf = (some) => mean(some.map(({ value }) => value))) {
  const halves = ['first', 'second'].map((word, half) => {
    const some = marks.filter((mark) => mark.half === half);
    return `${word} half ${scoreOf(some).toFixed(3)} (${some.length})`;
  });
  return { name, score: scoreOf(marks), target, detail: halves.join(', ') };
}
