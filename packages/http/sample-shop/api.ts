// The goods as JSON, paged in the three usual ways.
import { pageOf } from './goods.js';
import { typed, type Department } from './site.js';

const PAGE_SIZE = 10;

export const api: Department = ({ url: { origin, pathname, searchParams } }) => {
  const [, style] = /^\/api\/(products|linked|cursor)$/.exec(pathname) ?? [];
  if (!style) return undefined;
  const cursor = searchParams.get('after');
  const number = Number(cursor ? Buffer.from(cursor, 'base64url').toString() : (searchParams.get('page') ?? 1));
  const { shown, hasMore } = pageOf(number, PAGE_SIZE);
  const items = shown.map(({ sku, name, pence, stock }) => ({ sku, name, price: pence / 100, stock }));
  const next = hasMore ? `${origin}${pathname}?page=${number + 1}` : null;
  const bodies: Record<string, unknown> = {
    products: { items, next },
    linked: items,
    cursor: { items, cursor: hasMore ? Buffer.from(`${number + 1}`).toString('base64url') : null },
  };
  const reply = typed('application/json', JSON.stringify(bodies[style]));
  if (style === 'linked' && next) reply.headers.link = `<${next}>; rel="next"`;
  return reply;
};
