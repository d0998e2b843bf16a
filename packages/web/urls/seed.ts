export const MAX_URL_LENGTH = 8192;

const WEB_SCHEME = /^https?:/i;
/** A colon that starts a port, as in `localhost:3000`, ends no scheme. */
const OTHER_SCHEME = /^([a-z][a-z\d+-]{0,30}):(?!\d+(?:[/?#]|$))/i;
const AUTHORITY = /^(\[[\da-f:.]+\]|[^\s/?#:@\\]+)(:\d+|)(?:[/?#]|$)/i;
const ADDRESS = /^(?:\d+\.\d+\.\d+\.\d+|\[.*\])$/;
const LOCALHOST = /(?:^|\.)localhost$/i;
const HOST_NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u;
const TOP_LEVEL_DOMAIN = /\.(?:[\p{L}\p{M}]{2,}|xn--[a-z\d-]+)\.?$/iu;
const CONTROL_CHARACTER = /\p{Cc}/u;
const SECOND_URL = /\shttps?:\/\//i;

const TOO_LONG = { reason: `the URL is longer than ${MAX_URL_LENGTH} characters` };
const HAS_CREDENTIALS = { reason: 'the URL holds a user name or password; put them in request.auth' };

/** Reads a URL as a person typed it. A reason never repeats the text, which may hold a secret. */
export function readSeedUrl(text: string): { url: string } | { reason: string } {
  const typed = text.trim();
  if (typed === '') return { reason: 'the URL is empty' };
  if (typed.length > MAX_URL_LENGTH) return TOO_LONG;
  // The URL parser would quietly glue the parts together.
  if (CONTROL_CHARACTER.test(typed)) return { reason: 'the URL holds a tab, line break or control character' };
  if (SECOND_URL.test(typed)) return { reason: 'expected one URL with nothing before it' };

  const absolute = WEB_SCHEME.test(typed) ? typed : addScheme(typed.startsWith('//') ? typed.slice(2) : typed);
  if (absolute === undefined) return whyNoUrl(typed);
  const parsed = URL.parse(absolute);
  if (!parsed) return { reason: 'the URL has no valid host or port' };
  if (parsed.username || parsed.password) return HAS_CREDENTIALS;

  const { href } = parsed;
  const fragmentAt = href.indexOf('#');
  // A job that renders takes a hash route for a page. Any other cuts it off when it accepts the URL.
  const url = fragmentAt < 0 || /^#[/!]/.test(parsed.hash) ? href : href.slice(0, fragmentAt);
  return url.length > MAX_URL_LENGTH ? TOO_LONG : { url };
}

/** Addresses, localhost and odd ports seldom have a certificate, so they get http. */
function addScheme(text: string): string | undefined {
  const [, host, port] = AUTHORITY.exec(text) ?? [];
  if (host === undefined) return undefined;
  const isLocal = ADDRESS.test(host) || LOCALHOST.test(host);
  const isName = HOST_NAME.test(host) && (TOP_LEVEL_DOMAIN.test(host) || (port !== '' && isServiceName(host)));
  if (!isLocal && !isName) return undefined;
  return `${port === ':443' || (!port && !isLocal) ? 'https' : 'http'}://${text}`;
}

/** `shop` in `shop:8080`, but neither a time of day nor a telephone link. */
function isServiceName(host: string): boolean {
  return /^\p{L}/u.test(host) && !/^(?:tel|sms|fax)$/i.test(host);
}

function whyNoUrl(text: string): { reason: string } {
  if (/^(?!mailto:)[^\s/:@]+:[^\s/@]*@/i.test(text)) return HAS_CREDENTIALS;
  const scheme = OTHER_SCHEME.exec(text)?.[1];
  if (scheme && !/\s/.test(text)) return { reason: `only http and https URLs are fetched, not ${scheme}:` };
  return { reason: 'not a URL: expected something like https://example.com/page' };
}
