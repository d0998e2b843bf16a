import type { JobSpecInput, Result } from '../../../packages/sdk/client.js';
import { startSampleShop } from '../../../packages/http/sample-shop/index.js';
import { standardOutput } from '../output/output.js';
import { keepingFor, openResults, type ResultFlags } from '../output/results.js';
import { runLocalJob } from '../launch/local-job.js';
import { formatTable, inform } from '../output/terminal.js';

interface Product {
  name: string;
  price: { amount: number; currency: string };
  stock: number;
}

const specFor = (origin: string): JobSpecInput => ({
  name: 'demo',
  urls: [`${origin}/`],
  request: { backoffMs: 100 },
  politeness: { delayMs: 10 },
  follow: { selector: '.product a', next: 'a.next' },
  extract: [
    {
      match: '/products/*',
      fields: {
        name: 'h1',
        price: { css: '.price', type: 'price', required: true },
        stock: { css: '.stock', type: 'integer' },
      },
    },
  ],
});

async function printTable(live: AsyncIterable<Result>): Promise<void> {
  const rows: Record<string, string>[] = [];
  for await (const { data, url, attempts } of live) {
    if (data === null) continue;
    const { name, price, stock } = data as Product;
    rows.push({
      name,
      price: `${price.amount.toFixed(2)} ${price.currency}`,
      stock: `${stock}`,
      attempts: `${attempts}`,
      url,
    });
  }
  await standardOutput.write([formatTable(rows.sort((a, b) => `${a.name}`.localeCompare(`${b.name}`)))]);
}

export async function runDemo(flags: ResultFlags): Promise<void> {
  const writer = await openResults(flags);
  const shop = await startSampleShop();
  // No proxy can reach a shop on this machine's loopback.
  process.env.LONGLINE_NO_PROXY = '*';
  inform(`crawling a sample shop at ${shop.origin}`);
  await runLocalJob({
    spec: keepingFor(writer, specFor(shop.origin)),
    typedUrls: [shop.origin],
    read: (client, jobId, live) =>
      (flags.format ?? flags.out ?? flags.outDir) ? writer.write({ client, jobId, live }) : printTable(live),
  }).finally(() => shop.stop());
}
