import { once } from 'node:events';
import net from 'node:net';

/** Stands between a hub and its server, to count what the hub sends and to cut it off. */
export async function startRelay(serverUrl: string) {
  const url = new URL(serverUrl);
  const [host, port] = [url.hostname, Number(url.port)];
  const sockets = new Set<net.Socket>();
  const server = net.createServer({ noDelay: true }, (client) => {
    const upstream = net.connect({ host, port, noDelay: true });
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => {}));
    client.on('close', () => upstream.destroy());
    upstream.on('close', () => client.destroy());
    client.on('data', () => (relay.writes += 1));
    if (relay.servesNewConnections) client.pipe(upstream).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url.port = String(server.address().port);
  const relay = {
    url: url.href,
    writes: 0,
    servesNewConnections: true,
    /** Connections stay open, and nothing gets through. */
    silence: () => sockets.forEach((socket) => socket.unpipe()),
    cut() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  return relay;
}
