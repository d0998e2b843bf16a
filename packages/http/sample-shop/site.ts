// What the parts of the sample shop share: a visit, its reply, and the frame of a page.
export interface Visit {
  url: URL;
  /** The fields that were posted, or null for a GET. */
  form: URLSearchParams | null;
  cookie: string;
  /** How often this path was asked for before. */
  earlierVisits: number;
}

export interface Reply {
  status?: number;
  headers: Record<string, string>;
  body?: string;
}

/** A part of the shop. It gives nothing for a path that is not its own. */
export type Department = (visit: Visit) => Reply | undefined;

const STYLE = `body { margin: 0; font: 15px/1.5 Georgia, serif; color: #26221c; background: #fdfaf3 }
nav { display: flex; justify-content: space-between; padding: 0.8rem 1.5rem; background: #1f3a4d }
nav a { color: #fff; text-decoration: none } main { padding: 0 1.5rem 1.5rem } main a { color: #1f3a4d }
ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(11rem, 1fr)); gap: 0.7rem; padding: 0 }
li { display: grid; gap: 0.3rem; justify-items: start; padding: 0.7rem; background: #fff; border: 1px solid #e6dfce }
.price { font-weight: bold } footer { padding: 0 1.5rem 1.5rem } footer a { margin-right: 1rem; color: #1f3a4d }
article ul { display: block } td, th { padding: 0.2rem 0.8rem; text-align: left }`;

const FOOTER = ['help', 'documents', 'gallery', 'search', 'knots', 'about']
  .map((name) => `<a href="/${name}/">${name.charAt(0).toUpperCase()}${name.slice(1)}</a>`)
  .join(' ');

export const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

export const typed = (type: string, body: string): Reply => ({ headers: { 'content-type': type }, body });

export const html = (body: string): Reply => typed('text/html; charset=utf-8', `<!doctype html>\n${body}`);

export const page = (title: string, main: string): Reply =>
  html(`<html lang="en"><meta charset="utf-8"><title>${escaped(title)} | The Chandlery</title><style>${STYLE}</style>
<nav><a href="/">The Chandlery</a> <a href="/basket">Basket</a></nav>
<main>${main}</main><footer>${FOOTER}</footer></html>`);
