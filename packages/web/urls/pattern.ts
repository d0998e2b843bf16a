/** The folders that say most about which part of a site a page belongs to. */
const NAMED_FOLDERS = 2;

/** What pages of one kind have in common: `/shop/12/tea.html` and `/shop/7/jam.html` both give `/shop/#/*.html`. */
export function pathPatternOf(url: string): string {
  const segments = new URL(url).pathname.split('/').filter(Boolean);
  const last = segments.pop();
  const folders = segments.map((name, index) => (index >= NAMED_FOLDERS || /\d/.test(name) ? '#' : name.slice(0, 40)));
  const page = last === undefined ? '' : `*${/\.[a-z]{2,5}$/i.exec(last)?.[0] ?? ''}`;
  return `/${[...folders.slice(0, 8), page].join('/')}`;
}
