import type { CurrencyMark } from './currency.js';

/**
 * Whether a minus leads the numeral at `start`, before or after its currency: "-5", "-R$ 5", "USD -5".
 * The hyphen of "SKU-12" is no sign, nor the dash of "Tea - $5", nor the ":-" that Indian shops put after a label.
 */
export function isNegative(text: string, start: number, marks: CurrencyMark[]): boolean {
  const leading = (at: number): CurrencyMark | undefined =>
    marks.find(({ end }) => end <= at && /^\.? ?$/.test(text.slice(end, at)));
  const isDash = (at: number): boolean => /[-‐‑‒–]/.test(text[at] ?? '');
  if (isDash(start - 1) && leading(start - 1)) return !/\p{L}\.$/u.test(text.slice(Math.max(0, start - 3), start - 1));
  // Accountants write "$(5.00)". The brackets of "($5.00)" are as often an aside's.
  if (text[start - 1] === '(' && marks.some(({ end }) => end === start - 1)) return true;
  const mark = leading(start);
  const at = ((mark && leading(mark.start)) ?? mark)?.start ?? start;
  if (!isDash(at - 1)) return false;
  const before = text.slice(Math.max(0, at - 3), at - 1);
  return !/[\p{L}\d-]$/u.test(before) && !(mark?.code === 'INR' && before.endsWith(':'));
}
