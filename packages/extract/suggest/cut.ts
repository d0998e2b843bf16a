// Patterns that take a value out of the text round it, here and where the value is another.
import { escapeRegex } from './occurrences.js';

export interface Cut {
  regex: string;
  cost: number;
}

const NUMBER = '\\d+(?:[.,]\\d+)*';
const MAX_EDGE_LENGTH = 30;

/** The words and signs that end `text`, back to the last number, which may differ from page to page. */
function endOf(text: string): string[] {
  const tail = text.slice(-MAX_EDGE_LENGTH);
  const edges = [/\p{L}[\p{L}\d]*[^\p{L}\d]*$/u, /\p{L}+ \p{L}[\p{L}\d]*[^\p{L}\d]*$/u].map(
    (edge) => edge.exec(tail)?.[0],
  );
  const sign = /[^\p{L}\d\s][^\p{L}\d]*$/u.exec(tail)?.[0];
  return (sign?.includes(':') ? [...edges, sign] : [sign, ...edges]).flatMap((edge) => edge?.trim() || []);
}

function startOf(text: string): string[] {
  const head = text.slice(0, MAX_EDGE_LENGTH);
  return [/^\s*[^\p{L}\d\s]/u, /^[^\p{L}\d]*\p{L}+/u].flatMap((edge) => edge.exec(head)?.[0].trim() ?? []);
}

/** Best first. Each is to be tried, since an edge may also come earlier in the text. */
export function cutsFor(before: string, value: string, after: string): Cut[] {
  const cuts: Cut[] = [];
  const [, sign = '', unit = ''] = /^(\D{0,4}?)\d[\d.,]*(\D{0,4})$/.exec(value) ?? [value, undefined, undefined];
  const isAmount = /^\D{0,4}\d[\d.,]*\D{0,4}$/.test(value);
  const amount = escapeRegex(sign) + NUMBER + escapeRegex(unit);
  const starts = before.trim() ? endOf(before).map((edge) => `${escapeRegex(edge)}\\s*`) : ['^'];
  const ends = after.trim() ? startOf(after).map((edge) => `\\s*(?:${escapeRegex(edge)}|$)`) : ['$'];
  if (isAmount)
    cuts.push({ regex: amount, cost: 1 }, ...starts.map((start) => ({ regex: `${start}(${amount})`, cost: 1.2 })));
  const isLabelled = /:\s*$/.test(before);
  // The longer the text round a value, the less likely it is that the same words frame it elsewhere.
  const cost = (isLabelled ? 1 : 2.5) + Math.min(3, ((isLabelled ? 0 : before.length) + after.length) / 25);
  for (const start of starts) for (const end of ends) cuts.push({ regex: `${start}(.+?)${end}`, cost });
  const shape = escapeRegex(value).replace(/\d+|\p{L}+/gu, (run) => (/\d/.test(run) ? '\\d+' : '\\p{L}+'));
  if (value.length <= 100) cuts.push({ regex: `${starts[0] ?? ''}(${shape})`, cost: 6 });
  cuts.push({ regex: `^.{${before.length}}(.{1,${value.length}})`, cost: 12 });
  return cuts;
}
