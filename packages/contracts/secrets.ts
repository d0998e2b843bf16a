import { renderOptionsOf, type RenderAction } from './render-spec.js';
import type { RequestSpec } from './request-spec.js';

export const MASK = '***';

/** Any other header may be a key of some kind, so it is treated as one. */
const HARMLESS_HEADER =
  /^(?:accept(?:-charset|-encoding|-language)?|cache-control|content-(?:language|type)|dnt|from|if-(?:modified-since|none-match)|origin|pragma|priority|range|referer|sec-(?:ch-|fetch-|gpc).*|upgrade-insecure-requests|user-agent|x-requested-with)$/i;

/** Names of fields that hold a secret. A `pageToken`, an `author` and a `passenger` do not. */
const SECRET_NAMES = [
  'pass(?:w(?:or|)d|phrase|code)|pwd|secret|credentials?|authorization',
  '(?:api|access|private|secret)[_-]?key',
  '(?:access|api|auth|refresh|session|id)[_-]?token|session[_-]?id',
  '(?<![a-z_-])(?:pass|token|auth|jwt|pin)',
];
/** Such a name as a field of a form, JSON, XML or multipart body. */
const SECRET_FIELD = new RegExp(
  String.raw`(?:${SECRET_NAMES.join('|')})\d?(?:%5d|[\]"'\\ ]){0,4}(?:[=:>]|\r?\n\r?\n)`,
  'i',
);

export function isHarmlessHeader(name: string): boolean {
  return HARMLESS_HEADER.test(name);
}

export function holdsSecret(body: string | null): boolean {
  return body !== null && SECRET_FIELD.test(body);
}

interface OwnParts {
  headers?: Record<string, string>;
  body?: string | null;
}

/** Whether the headers or the body of one request hold a credential. */
export function carriesCredentials({ headers, body = null }: OwnParts): boolean {
  return (headers !== undefined && !Object.keys(headers).every(isHarmlessHeader)) || holdsSecret(body);
}

export function maskOwnParts<Parts extends OwnParts>(parts: Parts): Parts {
  const { headers, body = null } = parts;
  return {
    ...parts,
    ...(headers && { headers: maskValues(headers, isHarmlessHeader) }),
    ...(holdsSecret(body) && { body: MASK }),
  };
}

/** Whether the request holds anything that must be encrypted at rest and kept from other origins. */
export function hasCredentials({ auth, cookies, proxies, headers, body, render }: RequestSpec): boolean {
  return (
    auth !== null ||
    Object.keys(cookies).length > 0 ||
    proxies.some((proxy) => proxy.includes('@')) ||
    carriesCredentials({ headers, body }) ||
    (renderOptionsOf(render).actions ?? []).some((action) => 'fill' in action)
  );
}

/** Whether the job has to get a token or a session before its first page. */
export function needsLogin({ auth }: RequestSpec): boolean {
  return auth?.type === 'oauth2' || auth?.type === 'form' || auth?.type === 'browser';
}

/** The request as it may be shown and stored in the clear. */
export function maskRequest(request: RequestSpec): RequestSpec {
  return {
    ...maskOwnParts(request),
    cookies: maskValues(request.cookies),
    proxies: request.proxies.map(maskProxy),
    auth: maskAuth(request.auth),
    render: maskRender(request.render),
  };
}

/** Any text that is typed into a page may be a password. */
function maskActions(actions: RenderAction[]): RenderAction[] {
  return actions.map((action) => ('fill' in action ? { ...action, value: MASK } : action));
}

function maskRender(render: RequestSpec['render']): RequestSpec['render'] {
  return typeof render === 'object' && render.actions ? { ...render, actions: maskActions(render.actions) } : render;
}

function maskValues(record: Record<string, string>, isShown = (_name: string) => false): Record<string, string> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, isShown(name) ? value : MASK]));
}

function maskProxy(proxy: string): string {
  if (!proxy.includes('@')) return proxy;
  const { protocol, host } = new URL(proxy);
  return `${protocol}//${MASK}@${host}`;
}

const maskQuery = (url: string): string => url.replace(/\?[^]*/, `?${MASK}`);

function maskAuth(auth: RequestSpec['auth']): RequestSpec['auth'] {
  switch (auth?.type) {
    case undefined:
      return null;
    case 'basic':
      // Many APIs take their key as the user name.
      return { ...auth, username: MASK, password: MASK };
    case 'bearer':
      return { ...auth, token: MASK };
    case 'oauth2':
      return { ...auth, tokenUrl: maskQuery(auth.tokenUrl), clientSecret: MASK, params: maskValues(auth.params) };
    case 'form':
      return { ...auth, loginUrl: maskQuery(auth.loginUrl), fields: maskValues(auth.fields) };
    case 'browser':
      return { ...auth, loginUrl: maskQuery(auth.loginUrl), actions: maskActions(auth.actions) };
  }
}
