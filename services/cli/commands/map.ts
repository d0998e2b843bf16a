import { InputError } from '../../../packages/contracts/errors.js';
import type { Result } from '../../../packages/sdk/client.js';
import { mappedUrlOf, siteMapSpec, type MapOptions } from '../../../packages/web/site-map.js';
import { originOf } from '../../../packages/web/urls/key.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import { abortOnInterrupt } from '../output/exit.js';
import { standardOutput } from '../output/output.js';
import { formatCount, note } from '../output/terminal.js';
import { startPrivateServer } from '../launch/private-server.js';

type Flags = MapOptions & { ignoreRobots?: boolean };

/** Prints a site's URLs, one a line, as they are found. */
export async function runMap(typed: string, flags: Flags): Promise<void> {
  const seed = readSeedUrl(typed);
  if ('reason' in seed) throw InputError.at('url', seed.reason);
  if (flags.limit < 1) throw InputError.at('--limit', 'must be at least 1');
  const start = flags.sitemap === 'only' ? { sitemaps: [`${originOf(seed.url)}/`] } : { urls: [{ url: seed.url }] };
  const spec = { ...siteMapSpec(flags), ...start, politeness: { robots: !flags.ignoreRobots } };
  const signal = abortOnInterrupt();
  const { client, machine } = await startPrivateServer({}, [seed.url], true);
  const printed = new Set<string>();
  let isCut = false;

  async function* lines(results: AsyncIterable<Result>): AsyncIterable<string> {
    for await (const result of results) {
      if (result.error && result.foundOn === null) note(`${result.url} could not be read: ${result.error.message}`);
      const url = mappedUrlOf(result, flags.search);
      if (!url || printed.has(url)) continue;
      if ((isCut = printed.size === flags.limit)) return;
      printed.add(url);
      yield `${url}\n`;
    }
  }

  async function map(): Promise<void> {
    const { id } = await client.create(spec, { signal });
    await standardOutput.write(lines(client.results(id, { follow: true, signal })));
    const { notices, limitsReached } = await client.get(id);
    for (const { code, message } of notices) if (code !== 'nothing_followed') note(message);
    note(`${formatCount(printed.size)} ${printed.size === 1 ? 'URL' : 'URLs'}`);
    if (isCut || limitsReached.includes('maxPages')) note('the site has more; raise --limit');
    if (printed.size === 0) process.exitCode = 1;
  }

  await Promise.race([map(), machine.lost]).finally(() => machine.stop());
}
