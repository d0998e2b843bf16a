import { fileURLToPath } from 'node:url';
import express, { type RequestHandler } from 'express';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  // A screenshot is fetched with the key, and shown from memory.
  "img-src 'self' blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // With no policy allowed, the browser refuses to turn any string into markup.
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

const HEADERS = new Map([
  ['content-security-policy', POLICY.join('; ')],
  ['referrer-policy', 'no-referrer'],
  ['cache-control', 'no-cache'],
]);

/** The console's files. They hold no data, so they need no key. */
export function consolePages(): RequestHandler {
  return express.static(fileURLToPath(new URL('browser', import.meta.url)), {
    redirect: false,
    setHeaders: (response) => response.setHeaders(HEADERS),
  });
}
