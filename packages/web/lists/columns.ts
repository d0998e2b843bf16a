import { readSeedUrl } from '../urls/seed.js';

const URL_NAME = /^(?:urls?|uri)$/;
const URL_SYNONYM = /^(?:links?|href|loc|location|address|web ?(?:site|page|address)s?|sites?|pages?|domains?|seeds?)$/;
const URL_WORD = /url|link|href|website|homepage/;
const SIDE_WORD = /image|img|photo|picture|thumb|logo|icon|avatar|referr?er/;

/** How strongly a heading says that its column holds the pages to fetch: from -1 to 3. */
export function rankName(heading: string): number {
  const name = heading.trim().toLowerCase().replace(/:$/, '');
  if (name.length > 40) return 0;
  if (URL_NAME.test(name)) return 3;
  if (URL_SYNONYM.test(name)) return 2;
  if (SIDE_WORD.test(name)) return -1;
  return URL_WORD.test(name) ? 1 : 0;
}

/** 2 for a full URL, 1 for what may be a host (or a file name), 0 for anything else. */
export function urlLikeness(cell: string): number {
  if (/^https?:\/\//i.test(cell)) return 2;
  return 'url' in readSeedUrl(cell) ? 1 : 0;
}

export interface Column {
  heading: string;
  cells: string[];
}

/** The index of the column of URLs, or -1. A heading counts only where the cells below bear it out. */
export function chooseColumn(columns: Column[]): number {
  let best = { index: -1, rank: -Infinity, likeness: 0 };
  columns.forEach(({ heading, cells }, index) => {
    const filled = cells.filter(Boolean);
    const likeness = filled.reduce((sum, cell) => sum + urlLikeness(cell), 0);
    const named = rankName(heading);
    if (likeness === 0 && named < 3) return;
    const rank = likeness === 0 ? -2 : named === 3 || likeness >= filled.length / 2 ? named : -1;
    if (rank > best.rank || (rank === best.rank && likeness > best.likeness)) best = { index, rank, likeness };
  });
  return best.index;
}
