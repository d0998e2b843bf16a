import { once } from 'node:events';
import { createServer } from 'node:net';

/** Reads a metrics page. `sum('name', 'label="value"')` adds up the series that match, or is undefined with none. */
export async function scrape(...origins: string[]) {
  const pages = await Promise.all(origins.map((origin) => fetch(`${origin}/metrics`)));
  for (const { ok, url, status } of pages) if (!ok) throw new Error(`${url} answered ${status}`);
  const text = (await Promise.all(pages.map((page) => page.text()))).join('');
  const series = (name: string, ...labels: string[]) =>
    text
      .split('\n')
      .filter((line) => line.split(/[{ ]/)[0] === name && labels.every((label) => line.includes(label)))
      .map((line) => Number(line.split(' ').at(-1)));
  const sum = (name: string, ...labels: string[]) =>
    series(name, ...labels).reduce<number | undefined>((total, value) => (total ?? 0) + value, undefined);
  return { text, series, sum };
}

export async function freePort(host: string) {
  const server = createServer();
  await once(server.listen(0, host), 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}

export const answers = (url: string) =>
  fetch(url).then(
    ({ ok }) => ok,
    () => false,
  );
