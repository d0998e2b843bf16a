import ipaddr from 'ipaddr.js';

function contains(outer: string, inner: string): boolean {
  const [[outerAddress, outerBits], [innerAddress, innerBits]] = [ipaddr.parseCIDR(outer), ipaddr.parseCIDR(inner)];
  return (
    outerAddress.kind() === innerAddress.kind() && outerBits <= innerBits && innerAddress.match(outerAddress, outerBits)
  );
}

/** The addresses that both lists of CIDR ranges cover. Two ranges either nest or do not meet. */
export function commonRanges(first: string[], second: string[]): string[] {
  const within = (ranges: string[], others: string[]): string[] =>
    ranges.filter((range) => others.some((other) => contains(other, range)));
  return [...new Set([...within(first, second), ...within(second, first)])];
}
