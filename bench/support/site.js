import { fork } from 'node:child_process';
import { once } from 'node:events';

/**
 * Each host has the pages /p/0 to /p/N, linked as a tree, with `HOST N` as their title. The options are `hosts`,
 * `network` (the second byte of their addresses),
 * `pagesPerHost`, `latencyMs`, `fanOut`, `paragraphs`, `flakyEvery`, `brokenPages`, `scriptedEvery`, `timesGaps`,
 * and `crawlDelaysMs`, which the hosts take in turn.
 */
export async function startSites(options) {
  const child = fork(new URL('./site-process.js', import.meta.url), [JSON.stringify(options)]);
  const [sites] = await once(child, 'message');
  return {
    origins: sites.map(({ origin }) => origin),
    seeds: sites.map(({ origin }) => `${origin}/p/0`),
    /**
     * For each host, what it has seen: `requests`, `leastGapMs`, `leastCertainGapMs`, `mostOpen`, `firstAt`, `lastAt`,
     * and its `failures` by path.
     */
    async tallies() {
      child.send('report');
      return (await once(child, 'message'))[0];
    },
    /** While they are down, two hosts in three answer 502, and the third hangs up. */
    setDown: (isDown) => child.send({ isDown }),
    stop: () => child.disconnect(),
  };
}

export function expectedTitle(url) {
  const { hostname, pathname } = new URL(url);
  return `${hostname} ${pathname.slice('/p/'.length)}`;
}
