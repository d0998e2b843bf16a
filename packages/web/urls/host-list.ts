import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

type HostTest = (hostname: string, port: number) => boolean;

const bare = (hostname: string): string => hostname.replace(/^\[|\]$|\.$/g, '');

function rangeTest(cidr: string): HostTest {
  const range = ipaddr.parseCIDR(cidr);
  return (host) => isIP(host) === (range[0].kind() === 'ipv4' ? 4 : 6) && ipaddr.parse(host).match(range);
}

function entryTest(entry: string): HostTest {
  if (entry === '*') return () => true;
  if (ipaddr.isValidCIDR(entry)) return rangeTest(entry);
  const { hostname } = new URL(`http://${isIP(entry) === 6 ? `[${entry}]` : entry.replace(/^\*?\./, '')}`);
  const name = bare(hostname);
  const onlyPort = isIP(entry) ? undefined : /:(\d+)$/.exec(entry)?.[1];
  return (host, port) => (host === name || host.endsWith(`.${name}`)) && (!onlyPort || Number(onlyPort) === port);
}

/** Reads entries as `NO_PROXY` has them: a name with its subdomains or an address, either with a port; a range; `*`. */
export function matchesAnyHost(entries: string[]): HostTest {
  const tests = entries.map(entryTest);
  return (hostname, port) => tests.some((test) => test(bare(hostname), port));
}
