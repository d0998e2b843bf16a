import type { CurrencyMark } from './currency.js';
import type { Numeral } from './numeral.js';

export type Span = Pick<Numeral, 'start' | 'end'>;

/**
 * Whether a minus leads the numeral at `start`, before or after its currency: "-5", "-R$ 5", "USD -5".
 * The hyphen of "SKU-12" is no sign, nor the dash of "Tea - $5", nor the ":-" that Indian shops put after a label.
 */
function isNegative(text: string, start: number, marks: CurrencyMark[]): boolean {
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

/** A ledger's minus, or a range with no end; Japan's mark of a loss, or a rise. */
function isSignInDoubt(text: string, { start, end }: Span): boolean {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  return (
    (/^-(?: ?\p{Sc}| [A-Z]{3}|)$/u.test(after) && /[.,]\d\d$/.test(text.slice(start, end))) ||
    (/[▲△] ?$/.test(before.slice(-2)) && /^[千万億]{0,2}円/.test(after))
  );
}

/** The value with the sign that the text gives its numeral; null if that cannot be told. */
export function withSign(value: number, text: string, numeral: Span, marks: CurrencyMark[]): number | null {
  if (value === 0) return value;
  return isNegative(text, numeral.start, marks) ? -value : isSignInDoubt(text, numeral) ? null : value;
}
