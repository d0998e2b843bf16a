import { InputError, messageOf } from '../contracts/errors.js';

/** Compiles a user's pattern. A leading `(?i)`, `(?s)` or `(?m)`, as other languages write flags, is understood. */
export function compileRegex(source: string, flags = ''): RegExp {
  const [prefix = '', inline = ''] = /^\(\?([ims]+)\)/.exec(source) ?? [];
  const pattern = source.slice(prefix.length).replaceAll('(?P<', '(?<');
  // Unicode mode refuses harmless escapes such as "\-", so it is used only where it is needed.
  const unicode = /\\[pPu]\{/.test(pattern) ? 'u' : '';
  return new RegExp(pattern, [...new Set(flags + inline + unicode)].join(''));
}

/** Throws an InputError at `place` if the pattern is not valid. */
export function regexAt(place: string, source: string, flags?: string): RegExp {
  try {
    return compileRegex(source, flags);
  } catch (error) {
    throw InputError.at(place, messageOf(error));
  }
}

/** The first group, or else the whole match. Of alternatives that each have a group, the one that took part is meant. */
export function firstGroup(pattern: RegExp, text: string): string | null {
  const match = pattern.exec(text);
  return match && (match.length === 1 ? match[0] : (match.slice(1).find((group) => group !== undefined) ?? null));
}
