import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import express, { type RequestHandler } from 'express';

const BROWSER = new URL('browser/', import.meta.url);
const LIBRARIES = ['csv-parse/browser/esm/sync', 'preact', 'preact/hooks', 'preact/jsx-runtime'];

/** An import map has to be inline, so the policy names it by its hash. */
function importMapHash(): string {
  const [, map = ''] =
    /<script type="importmap">([^<]*)/.exec(readFileSync(new URL('index.html', BROWSER), 'utf8')) ?? [];
  return createHash('sha256').update(map.replaceAll('\r\n', '\n')).digest('base64');
}

// With no policy allowed, the browser refuses to turn any string into markup.
const ALWAYS = ["base-uri 'none'", "form-action 'none'", "require-trusted-types-for 'script'", "trusted-types 'none'"];

const consolePolicy = (): string[] => [
  "default-src 'none'",
  `script-src 'self' 'sha256-${importMapHash()}'`,
  "style-src 'self'",
  // A screenshot is fetched with the key, and shown from memory.
  "img-src 'self' blob:",
  "connect-src 'self'",
  "frame-src 'self'",
  "frame-ancestors 'none'",
  ...ALWAYS,
];

/** For the frame in which a site's page is shown. It can run nothing and load nothing, not even from the console. */
const FRAME_POLICY = ["default-src 'none'", 'sandbox allow-same-origin', "frame-ancestors 'self'", ...ALWAYS];

const headersWith = (policy: string[]): Record<string, string> => ({
  'content-security-policy': policy.join('; '),
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
});

/** The console's files. They hold no data, so they need no key. */
export function consolePages(): RequestHandler {
  const headers = headersWith(consolePolicy());
  const folder = (url: URL): RequestHandler =>
    express.static(fileURLToPath(url), {
      redirect: false,
      setHeaders: (response) => response.setHeaders(new Map(Object.entries(headers))),
    });
  const pages = express.Router({ caseSensitive: true });
  for (const name of LIBRARIES) {
    pages.get(`/vendor/${name}.js`, (_request, response) =>
      // An installation may lie under a folder whose name starts with a dot.
      response.set(headers).sendFile(fileURLToPath(import.meta.resolve(name)), { dotfiles: 'allow' }),
    );
  }
  pages.use('/vendor/diff', (request, response, next) =>
    folder(new URL('.', import.meta.resolve('diff')))(request, response, next),
  );
  pages.get('/frame', (_request, response) =>
    response.set(headersWith(FRAME_POLICY)).send('<!doctype html><title>A copy of the page</title>'),
  );
  return pages.use(folder(BROWSER));
}
