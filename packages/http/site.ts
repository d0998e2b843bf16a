import { getDomain } from 'tldts';

/** The key under which a host's cookies are kept: its registrable domain, or the bare address or name. */
export function siteOf(hostname: string): string {
  const host = bareHost(hostname).toLowerCase();
  return getDomain(host, { allowPrivateDomains: true, extractHostname: false }) ?? host;
}

/** Without the brackets of an IPv6 address or the final dot of a name. */
export function bareHost(hostname: string): string {
  if (hostname.startsWith('[')) return hostname.slice(1, -1);
  return hostname.endsWith('.') ? hostname.slice(0, -1) : hostname;
}
