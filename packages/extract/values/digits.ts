/** The zeros of the digit sets that shops and news sites use besides ASCII's. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xa66, 0xae6, 0xbe6, 0xc66, 0xce6, 0xd66, 0xe50, 0xed0, 0x1040, 0x17e0];

function plainCharacter(character: string): string {
  const code = character.charCodeAt(0);
  if (code >= 0xff01 && code <= 0xff5e) return String.fromCharCode(code - 0xfee0);
  const zero = ZEROS.find((start) => code >= start && code <= start + 9);
  return zero === undefined ? character : String(code - zero);
}

const plainRaised = (raised: string): string => `^${raised.normalize('NFKD').replace('\u2212', '-')}`;

export const languageOf = (locale: string | undefined): string | undefined =>
  locale?.split('-', 1)[0]?.replace(/^n[on]$/, 'nb');

/** Gives ASCII digits, separators and single spaces, writes "10⁶" as "10^6", and drops invisible marks. */
export function plainDigits(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .replace(/[\u0660-\u17e9\uff01-\uff5e]/g, plainCharacter)
    .replaceAll('\u066b', '.')
    .replaceAll('\u066c', ',')
    .replace(/(?<=\d)[⁺⁻]?[⁰¹²³⁴-⁹]+/g, plainRaised)
    .replace(/^\s*\u2212\s+/, '-')
    .replace(/[\u2212\ufe63]/g, '-')
    .replace(/\s+/g, ' ')
    .trim();
}
