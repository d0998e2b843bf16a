import { currencyMarksIn } from './currency.js';
import { parsePrice } from './price.js';

const MAX_LENGTH = 50;

export const lettersIn = (text: string): number => text.match(/\p{L}/gu)?.length ?? 0;

/** Whether a text is an amount with its currency, and few other words. */
export function looksLikePrice(text: string, maxLetters = 10): boolean {
  if (text.length > MAX_LENGTH || !/\d/.test(text) || lettersIn(text) > maxLetters) return false;
  const isBesideDigit = ({ start, end }: { start: number; end: number }): boolean =>
    /\d[-–., ]{0,3}$/.test(text.slice(0, start)) || /^[.: ]{0,2}\d/.test(text.slice(end));
  const marks = currencyMarksIn(text).filter((mark) => !mark.isWeak || lettersIn(text) <= 3);
  return marks.some(isBesideDigit) && parsePrice(text) !== null;
}
