export type BodyFormat = 'json' | 'xml' | 'form' | 'text';

export const MEDIA_TYPES: Record<BodyFormat, string> = {
  json: 'application/json',
  xml: 'application/xml',
  form: 'application/x-www-form-urlencoded',
  text: 'text/plain; charset=utf-8',
};

/** By the Content-Type among the headers, of which the last set counts, or else by the look of the body. */
export function formatOfBody(body: string, ...headers: (Record<string, string> | undefined)[]): BodyFormat {
  const type = headers
    .flatMap((set) => Object.entries(set ?? {}))
    .findLast(([name]) => /^content-type$/i.test(name))?.[1];
  if (type) return /json/i.test(type) ? 'json' : /xml/i.test(type) ? 'xml' : /urlencoded/i.test(type) ? 'form' : 'text';
  if (/^\s*[{[]/.test(body)) return 'json';
  if (/^\s*</.test(body)) return 'xml';
  return /^[^\s=]+=/.test(body) ? 'form' : 'text';
}
