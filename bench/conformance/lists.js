// The first list that is suggested, with no example, against the forum posts of fhgr/harvest.
import { suggest } from '../../dist/packages/extract/suggest/index.js';
import { byHalves, halfOf, openSet, wordF1 } from './support/saved-pages.js';

const SAME_POST_F1 = 0.7;

function countFound(texts, posts) {
  const unmatched = [...posts];
  for (const text of texts) {
    const place = unmatched.findIndex((post) => wordF1(text, post) >= SAME_POST_F1);
    if (place >= 0) unmatched.splice(place, 1);
  }
  return posts.length - unmatched.length;
}

export default async function scoreLists(setsDir) {
  const { cases, pageOf } = openSet(setsDir, 'lists');
  const marks = [];
  for (const page of cases) {
    const records = (await suggest(pageOf(page), { kind: 'list' }))[0]?.data ?? [];
    const columns = Object.keys(records[0] ?? {}).map((field) => records.map((record) => record[field]));
    const found = Math.max(0, ...columns.map((texts) => countFound(texts, page.posts)));
    marks.push({ half: halfOf(page), value: (2 * found) / (records.length + page.posts.length) });
  }
  return [byHalves('lists F1', marks, 0.75)];
}
