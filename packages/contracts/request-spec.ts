import { X509Certificate } from 'node:crypto';
import { z } from 'zod';
import { canonicalEncoding } from './encodings.js';
import { authSchema } from './auth-spec.js';
import { renderSchema } from './render-spec.js';
import { VERSION } from './version.js';

const MAX_PAIRS = 100;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;
const PROXY_SCHEMES = ['http:', 'https:', 'socks5:', 'socks5h:'];

/** Headers about the connection and the framing of a message, which are the client's own business. */
const CONNECTION_HEADERS = new Set([
  'connection',
  'content-length',
  'http2-settings',
  'keep-alive',
  'proxy-connection',
  'te',
  'expect',
  'transfer-encoding',
  'upgrade',
]);

const headerValue = z
  .string()
  .max(16_384)
  .regex(/^[\t -~\x80-\xff]*$/, 'a header value holds only Latin-1 text, on one line')
  .trim();

const headerName = z
  .string()
  .max(256)
  .regex(TOKEN, 'not a valid header name')
  .refine((name) => !/^proxy-authorization$/i.test(name), "a proxy's user name and password go in its URL");

const fewPairs = (record: object): boolean => Object.keys(record).length <= MAX_PAIRS;

export const headersSchema = z
  .record(headerName, headerValue)
  .refine(fewPairs, `at most ${MAX_PAIRS} headers`)
  .superRefine((headers, context) => {
    const seen = new Set<string>();
    for (const name of Object.keys(headers)) {
      if (seen.has(name.toLowerCase())) context.addIssue({ code: 'custom', path: [name], message: 'given twice' });
      seen.add(name.toLowerCase());
    }
  })
  // Dropped, not refused: people paste all of a browser's headers.
  .overwrite((headers) =>
    Object.fromEntries(Object.entries(headers).filter(([name]) => !CONNECTION_HEADERS.has(name.toLowerCase()))),
  );

const cookieName = z.string().regex(/^[!-:<>-~]{1,256}$/, 'a cookie name is ASCII without spaces, "=" or ";"');

const cookiesSchema = z
  .record(cookieName, headerValue.regex(/^[^;]*$/, 'a cookie value cannot hold ";"'))
  .refine(fewPairs, `at most ${MAX_PAIRS} cookies`);

function isProxyUrl(text: string): boolean {
  const url = URL.parse(text);
  if (!url?.hostname || !PROXY_SCHEMES.includes(url.protocol)) return false;
  return url.pathname.length <= 1 && !url.search && !url.hash;
}

export const proxyUrlSchema = z
  .string()
  .max(1024)
  .refine(isProxyUrl, 'must look like http://user:password@host:3128 or socks5://host:1080');

function holdsCertificates(pem: string): boolean {
  try {
    return pem.match(PEM_CERTIFICATE)?.every((block) => new X509Certificate(block)) ?? false;
  } catch {
    return false;
  }
}

const tlsSchema = z.strictObject({
  ca: z
    .string()
    .max(2 ** 19)
    .refine((pem) => !pem.includes('PRIVATE KEY'), 'must not hold a private key')
    .refine(holdsCertificates, 'must be the text of one or more PEM certificates')
    .optional()
    .describe('Certificates to trust besides the usual authorities.'),
  pins: z
    .array(z.string().regex(/^sha256\/\/?[A-Za-z0-9+/]{43}=$/, 'must be "sha256/" and a base64 SHA-256 digest'))
    .max(100)
    .default([])
    .describe("Digests of public keys, of which one must be in each site's certificate chain."),
});

export const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'] as const;
export type Method = (typeof METHODS)[number];

export const MAX_BODY_LENGTH = 2 ** 20;
export const BODY_NEEDS_METHOD = 'a GET or HEAD request has no body: set "method", for example to POST';
export const takesBody = (method: Method): boolean => method !== 'GET' && method !== 'HEAD';

export const requestSchema = z
  .strictObject({
    method: z.enum(METHODS).default('GET'),
    body: z.string().max(MAX_BODY_LENGTH).nullable().default(null),
    userAgent: headerValue.min(1).default(`Longline/${VERSION}`),
    headers: headersSchema.default({}),
    cookies: cookiesSchema.default({}),
    timeoutMs: z.int().min(1).max(600_000).default(30_000).describe('For the whole response, with its redirects.'),
    retries: z.int().min(0).max(20).default(3),
    backoffMs: z.int().min(0).max(3_600_000).default(1000),
    retryIf: z
      .string()
      .min(1)
      .max(4000)
      .optional()
      .describe('A selector. A page that matches it is blocked, and tried again.'),
    readErrorPages: z
      .boolean()
      .optional()
      .describe("Read a site's 404 or 500 page as any other, once retries are used up. A 429 or 503 still fails."),
    maxBytes: z
      .int()
      .min(1)
      .max(64 * 2 ** 20)
      .default(10 * 2 ** 20)
      .describe('The largest body, after decoding.'),
    encoding: z
      .string()
      .refine(
        (label) => (canonicalEncoding(label) ?? 'replacement') !== 'replacement',
        'not an encoding that browsers read, such as utf-8, windows-1252 or shift_jis',
      )
      .nullable()
      .default(null)
      .describe("Overrides the page's charset."),
    proxies: z.array(proxyUrlSchema).max(1000).default([]),
    auth: authSchema.nullable().default(null),
    tls: tlsSchema.nullable().default(null),
    shareWithDevices: z.boolean().default(false).describe("Whether remote devices may see this job's credentials."),
    render: renderSchema.default(false),
  })
  .refine(({ method, body }) => !body || takesBody(method), {
    path: ['body'],
    message: BODY_NEEDS_METHOD,
  });

export type RequestSpec = z.output<typeof requestSchema>;
export type TlsSpec = z.output<typeof tlsSchema>;
