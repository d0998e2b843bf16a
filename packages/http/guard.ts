import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { HttpError } from './errors.js';
import { Dns, type Addresses } from './net/dns.js';
import { bareHost } from './site.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Range = [Address, number];

const GLOBAL_UNICAST = ipaddr.parseCIDR('2000::/3');
const NAT64 = ipaddr.parseCIDR('64:ff9b::/96');

const isIn = (address: Address, range: Range): boolean => address.kind() === range[0].kind() && address.match(range);

function isPublic(address: Address): boolean {
  if (address.kind() === 'ipv4') return address.range() === 'unicast';
  // On a network with only IPv6, this is how every IPv4 site is reached.
  if (isIn(address, NAT64)) return isPublic(ipaddr.fromByteArray(address.toByteArray().slice(12)));
  return isIn(address, GLOBAL_UNICAST) && address.range() === 'unicast';
}

/** Keeps connections away from private, loopback, link-local and reserved addresses, unless they are allowed. */
export class AddressGuard {
  private readonly allowed: Range[];
  private readonly dns: Dns;

  /** `allowPrivate` holds CIDRs or single addresses. `dnsServers` replaces the system's name servers. */
  constructor(allowPrivate: string[], dnsServers?: string[]) {
    this.allowed = allowPrivate.map((text) =>
      ipaddr.parseCIDR(text.includes('/') ? text : `${text}/${text.includes(':') ? 128 : 32}`),
    );
    this.dns = new Dns(dnsServers);
  }

  allows(ip: string): boolean {
    if (!isIP(ip)) return false;
    const [withoutZone = ''] = ip.split('%');
    const written = ipaddr.parse(withoutZone);
    // The library reads the obsolete form `::a.b.c.d` as a mapped address, which the system does not.
    if (/^::[\d.]+$/.test(withoutZone) && withoutZone.includes('.')) return false;
    const address = ipaddr.process(withoutZone);
    return this.allowed.some((range) => isIn(address, range) || isIn(written, range)) || isPublic(address);
  }

  /** Unchecked, so only for what the operator has named. */
  async lookUp(hostname: string): Promise<Addresses> {
    const host = bareHost(hostname).toLowerCase();
    return isIP(host) ? { known: [host] } : this.dns.resolve(host);
  }

  /** The addresses of a name (or address) that may be connected to. Throws `blocked_address` or `dns` if none. */
  async resolve(hostname: string): Promise<Addresses> {
    const host = bareHost(hostname).toLowerCase();
    const { known: found, late } = await this.lookUp(host);
    const allowedOf = (addresses: string[]): string[] => addresses.filter((ip) => this.allows(ip));
    const allowed = allowedOf(found);
    if (allowed.length > 0) return { known: allowed, late: late?.then(allowedOf) };
    const allowedLate = allowedOf((await late) ?? []);
    if (allowedLate.length > 0) return { known: allowedLate };
    const subject = isIP(host) ? host : `${host} leads to ${found[0]}, which`;
    throw new HttpError(
      'blocked_address',
      `${subject} is a private or reserved address; to allow it, add it to LONGLINE_ALLOW_PRIVATE`,
    );
  }

  /** Calls off the lookups under way. */
  close(): void {
    this.dns.close();
  }
}
