import { parseHtml } from '../../../dist/packages/extract/html/parse.js';
import { loadOutputs } from '../../../dist/packages/extract/outputs/index.js';

/** Returns the function that gives the `article` output of a saved page. */
export async function articleReader() {
  const outputsOf = await loadOutputs(['article']);
  return (text, url) =>
    outputsOf({ kind: 'html', text, url, baseUrl: url, document: parseHtml(text), xmlFindings: [], warn() {} }).article;
}

/** How many items two lists have in common, repeats counted. */
export function countShared(ours, theirs) {
  const unmatched = new Map();
  for (const item of theirs) unmatched.set(item, (unmatched.get(item) ?? 0) + 1);
  let shared = 0;
  for (const item of ours) {
    if (!unmatched.get(item)) continue;
    unmatched.set(item, unmatched.get(item) - 1);
    shared++;
  }
  return shared;
}
