import { parseDate } from '../../values/date.js';
import { parseXml } from '../../xml/parse.js';
import type { OutputPage } from '../page.js';
import type { Feed, ReadDate } from './feed.js';
import { readJsonFeed } from './json-feed.js';
import { readXmlFeed } from './xml-feed.js';

/** How far into a mislabelled body its root element is looked for; servers print notices before it. */
const SNIFF_LENGTH = 8192;
const FEED_ROOT = /<(?:rss|feed|atom:feed|rdf:RDF)[\s>]/i;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** A time without a zone is taken as UTC, so that the answer does not depend on where the parser runs. */
function toUtc(written: string): string | null {
  const iso = parseDate(written);
  return iso && new Date(/T[\d:.]+$/.test(iso) ? `${iso}Z` : iso).toISOString();
}

function findFeed(page: OutputPage, readDate: ReadDate): Feed | null {
  if (page.kind === 'xml' && page.document) return readXmlFeed(page.document, page.url, readDate);
  if (/^\s*\{/.test(page.text)) return readJsonFeed(page.json ?? parseJson(page.text), page.url, readDate);
  // Servers often label a feed as HTML or plain text, and an HTML tree has lost its links and CDATA.
  if (!FEED_ROOT.test(page.text.slice(0, SNIFF_LENGTH))) return null;
  return readXmlFeed(parseXml(page.text), page.url, readDate);
}

/** RSS, Atom or JSON Feed in one shape, whatever type the page was served as. */
export function readFeed(page: OutputPage): Feed | null {
  let unreadDate: string | undefined;
  const feed = findFeed(page, (written) => {
    if (written === null) return null;
    const date = toUtc(written);
    if (date === null) unreadDate ??= written;
    return date;
  });
  if (!feed) page.warn('feed: the page is not an RSS, Atom or JSON feed');
  if (unreadDate) page.warn(`feed: "${unreadDate.slice(0, 60)}" could not be read as a date`);
  return feed;
}
