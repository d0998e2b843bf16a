// The bodies of a fetched batch, which travel apart from the rest.
import type { FetchedSlice, ResponsePage } from './work.js';

export function packedBodyOf({ body }: ResponsePage): Buffer {
  return typeof body === 'string'
    ? Buffer.from(body, 'base64')
    : Buffer.from(body.buffer, body.byteOffset, body.length);
}

export const responsesOf = (slices: FetchedSlice[]): ResponsePage[] =>
  slices.flatMap(({ pages }) => pages.filter((page) => page.kind === 'response'));

export function withBodies(slices: FetchedSlice[], bodyOf: (page: ResponsePage) => string): FetchedSlice[] {
  return slices.map(({ release, pages }) => ({
    release,
    pages: pages.map((page) => (page.kind === 'response' ? { ...page, body: bodyOf(page) } : page)),
  }));
}
