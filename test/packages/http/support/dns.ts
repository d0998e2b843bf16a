import dgram from 'node:dgram';
import { afterTest } from './client.js';

const TYPE_A = 1;

/**
 * A name server. A name maps to IPv4 addresses, or to 'fail' or 'silent'; others do not exist.
 * With `lateV6Ms`, each name also has the address ::1, which is answered after that long.
 */
export async function startDns(names, { lateV6Ms = 0 } = {}) {
  const asked = [];
  const server = dgram.createSocket('udp4', (query, { port, address }) => {
    const labels = [];
    let at = 12;
    for (; query[at]; at += query[at] + 1) labels.push(query.toString('latin1', at + 1, at + 1 + query[at]));
    const name = labels.join('.').toLowerCase();
    const wantsV4 = query.readUInt16BE(at + 1) === TYPE_A;
    if (wantsV4) asked.push(name);
    const entry = names[name];
    if (entry === 'silent') return;
    const addresses = wantsV4 && Array.isArray(entry) ? entry : [];
    const status = entry === 'fail' ? 2 : entry ? 0 : 3;
    const head = [query[0], query[1], 0x81, 0x80 + status, 0, 1, 0, addresses.length, 0, 0, 0, 0];
    const records = addresses.flatMap((ip) => [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, ...ip.split('.').map(Number)]);
    const send = () => server.send(Buffer.from([...head, ...query.subarray(12, at + 5), ...records]), port, address);
    if (wantsV4 || !lateV6Ms) return send();
    head[7] = 1;
    records.push(0xc0, 12, 0, 28, 0, 1, 0, 0, 0, 60, 0, 16, ...Array(15).fill(0), 1);
    const timer = setTimeout(send, lateV6Ms);
    afterTest(() => clearTimeout(timer));
  });
  await new Promise((resolve) => server.bind(0, '127.0.0.1', resolve));
  afterTest(() => server.close());
  return { dnsServers: [`127.0.0.1:${server.address().port}`], asked };
}
