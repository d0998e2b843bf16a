/** Fifteen digits keep every value an exact integer. */
const RANGE = /\{(\d{1,15})\.\.(\d{1,15})(?:\.\.-?(\d{1,15})|)\}/g;

interface Range {
  /** The text between the previous range and this one. */
  before: string;
  first: number;
  step: number;
  count: number;
  width: number;
}

function findRanges(text: string): { ranges: Range[]; tail: string } {
  const ranges: Range[] = [];
  let end = 0;
  if (!text.includes('{')) return { ranges, tail: text };
  for (const { 0: whole, 1: from = '', 2: to = '', 3: by, index } of text.matchAll(RANGE)) {
    const [first, last, stride] = [Number(from), Number(to), Number(by) || 1];
    ranges.push({
      before: text.slice(end, index),
      first,
      step: last < first ? -stride : stride,
      count: Math.floor(Math.abs(last - first) / stride) + 1,
      width: /^0\d/.test(from) || /^0\d/.test(to) ? Math.max(from.length, to.length) : 0,
    });
    end = index + whole.length;
  }
  return { ranges, tail: text.slice(end) };
}

/** How many URLs `expandRange` gives, without making them. Text with no range counts as one. */
export function countRange(text: string): number {
  return findRanges(text).ranges.reduce((product, range) => product * range.count, 1);
}

/** Expands `{1..20}`, `{001..100}`, `{9..1}` and `{0..100..20}` as a shell does: the last range turns fastest. */
export function* expandRange(text: string): Iterable<string> {
  const { ranges, tail } = findRanges(text);
  const lastFirst = ranges.toReversed();
  for (let nth = 0; ; nth++) {
    let url = tail;
    let rest = nth;
    for (const { before, first, step, count, width } of lastFirst) {
      url = before + String(first + (rest % count) * step).padStart(width, '0') + url;
      rest = Math.floor(rest / count);
    }
    if (rest > 0) return;
    yield url;
  }
}
