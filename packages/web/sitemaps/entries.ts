export interface Sitemap {
  /** Distinct absolute http(s) URLs, in the file's order. */
  pages: string[];
  /** Further sitemaps, from an index. */
  sitemaps: string[];
  /** What was wrong with a file that could still be read. */
  warnings: string[];
  /** Why the file is known to end early, so that its URLs are only some of those meant. */
  cutOff?: string;
}

export type EntryKind = 'pages' | 'sitemaps';

const MAX_QUOTED_CHARS = 100;

/** Gathers the URLs of one sitemap, whatever its format. */
export class SitemapEntries {
  cutOff: string | undefined;
  private readonly urls = { pages: new Set<string>(), sitemaps: new Set<string>() };
  private skipped = 0;
  private firstSkipped = '';

  constructor(readonly sitemapUrl: string) {}

  get isEmpty(): boolean {
    return this.urls.pages.size + this.urls.sitemaps.size === 0;
  }

  /** The protocol demands absolute URLs, but a relative one can mean only one thing. */
  add(kind: EntryKind, location: string, base = this.sitemapUrl): void {
    const written = location.trim();
    const url = written ? URL.parse(withScheme(written, base), base) : null;
    if (url?.protocol === 'http:' || url?.protocol === 'https:') this.urls[kind].add(url.href);
    else this.skip(written);
  }

  skip(entry: string): void {
    if (this.skipped === 0) this.firstSkipped = entry.slice(0, MAX_QUOTED_CHARS);
    this.skipped += 1;
  }

  toSitemap(): Sitemap {
    const warnings: string[] = [];
    if (this.skipped > 0) {
      warnings.push(`entries that are no http(s) URL: ${this.skipped}, the first ${JSON.stringify(this.firstSkipped)}`);
    }
    if (this.isEmpty) warnings.push('the sitemap lists no URLs');
    return { pages: [...this.urls.pages], sitemaps: [...this.urls.sitemaps], warnings, cutOff: this.cutOff };
  }
}

/** `example.com/a` in a sitemap of example.com lacks its scheme; it is not a folder of that name. */
function withScheme(location: string, base: string): string {
  if (/^(?:https?:|\/)/i.test(location)) return location;
  const host = URL.parse(base)?.host;
  const [lead] = location.toLowerCase().split('/', 1);
  return lead === host || lead?.startsWith('www.') || `www.${lead}` === host ? `//${location}` : location;
}
