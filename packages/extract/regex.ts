/** Compiles a user's pattern. A leading `(?i)`, `(?s)` or `(?m)`, as other languages write flags, is understood. */
export function compileRegex(source: string, flags = ''): RegExp {
  const [prefix = '', inline = ''] = /^\(\?([ims]+)\)/.exec(source) ?? [];
  const pattern = source.slice(prefix.length).replaceAll('(?P<', '(?<');
  // Unicode mode refuses harmless escapes such as "\-", so it is used only where it is needed.
  const unicode = /\\[pPu]\{/.test(pattern) ? 'u' : '';
  return new RegExp(pattern, [...new Set(flags + inline + unicode)].join(''));
}
