export interface FeedItem {
  title: string | null;
  link: string | null;
  id: string | null;
  /** ISO 8601, in UTC. */
  published: string | null;
  summary: string | null;
}

export interface Feed {
  title: string | null;
  link: string | null;
  items: FeedItem[];
}

/** Turns a date as a feed wrote it into ISO 8601. */
export type ReadDate = (written: string | null) => string | null;
