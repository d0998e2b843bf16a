import http from 'node:http';
import net from 'node:net';
import { listen } from './servers.js';

/** Every target is taken to be on 127.0.0.1, so these proxies know names that nobody else does and reach nothing else. */
function splice(socket, port, onConnect, onError) {
  const upstream = net.connect(port, '127.0.0.1', () => {
    onConnect();
    socket.pipe(upstream).pipe(socket);
  });
  upstream.on('error', onError);
  socket.on('close', () => upstream.destroy());
}

export async function startHttpProxy({ login = '', create = http.createServer, scheme = 'http' } = {}) {
  const asked = [];
  const isRefused = ({ headers }) => login && headers['proxy-authorization'] !== `Basic ${btoa(login)}`;
  const server = create((request, response) => {
    if (isRefused(request)) return response.writeHead(407).end();
    asked.push(`${request.method} ${request.url}`);
    const { port, pathname, search } = new URL(request.url);
    const { 'proxy-authorization': _login, ...headers } = request.headers;
    const options = { host: '127.0.0.1', port, path: pathname + search, method: request.method, headers, agent: false };
    const upstream = http.request(options, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(upstream.on('error', () => response.writeHead(502).end()));
  });
  server.on('connect', (request, socket) => {
    const answer = (status) => socket.write(`HTTP/1.1 ${status} X\r\n\r\n`);
    if (isRefused(request)) return answer(407);
    asked.push(`CONNECT ${request.url}`);
    splice(
      socket,
      Number(request.url.split(':').at(-1)),
      () => answer(200),
      () => answer(502),
    );
  });
  return Object.assign(await listen(server, { scheme }), { asked });
}

export async function startSocksProxy({ login = '' } = {}) {
  const asked = [];
  const server = net.createServer(async (socket) => {
    const next = () => new Promise((resolve) => socket.once('data', resolve));
    await next();
    socket.write(Buffer.from([5, login ? 2 : 0]));
    if (login) {
      const given = await next();
      const isRight = `${given.subarray(2, 2 + given[1])}:${given.subarray(3 + given[1])}` === login;
      socket.write(Buffer.from([1, isRight ? 0 : 1]));
      if (!isRight) return;
    }
    const command = await next();
    const port = command.readUInt16BE(command.length - 2);
    asked.push(`${command[3] === 3 ? command.subarray(5, -2) : command.subarray(4, -2).join('.')}:${port}`);
    const answer = (code) => socket.write(Buffer.from([5, code, 0, 1, 0, 0, 0, 0, 0, 0]));
    splice(
      socket,
      port,
      () => answer(0),
      () => answer(5),
    );
  });
  return Object.assign(await listen(server, { scheme: 'socks5' }), { asked });
}
