import { isRecord } from '../loose-json.js';
import { resolveIfRelative } from '../urls.js';
import type { Feed, ReadDate } from './feed.js';

/** Ids are often numbers, although the format asks for strings. */
const text = (value: unknown): string | null =>
  typeof value === 'string' || typeof value === 'number' ? String(value).trim() || null : null;

export function readJsonFeed(json: unknown, url: string, readDate: ReadDate): Feed | null {
  if (!isRecord(json) || !Array.isArray(json.items)) return null;
  if (!text(json.version)?.includes('jsonfeed.org') && !text(json.title)) return null;
  return {
    title: text(json.title),
    link: resolveIfRelative(text(json.home_page_url), url),
    items: json.items.filter(isRecord).map((item) => ({
      title: text(item.title),
      link: resolveIfRelative(text(item.url) ?? text(item.external_url), url),
      id: text(item.id),
      published: readDate(text(item.date_published) ?? text(item.date_modified)),
      summary: text(item.summary) ?? text(item.content_text) ?? text(item.content_html),
    })),
  };
}
