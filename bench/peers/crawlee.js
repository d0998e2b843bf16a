// Crawlee's CheerioCrawler with in-memory storage and a fixed concurrency. See index.js for what it reads and prints.
import { readFileSync, writeFileSync } from 'node:fs';
import { CheerioCrawler, Configuration, log, LogLevel } from '@crawlee/cheerio';

const { seeds, concurrency, delayMs, linkPattern, out } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const rows = [];
log.setLevel(LogLevel.OFF);

const crawler = new CheerioCrawler(
  {
    minConcurrency: concurrency,
    maxConcurrency: concurrency,
    sameDomainDelaySecs: delayMs / 1000,
    // It would read the seeds' robots.txt one after another: over 8 minutes for 5,000 hosts at 100 ms.
    respectRobotsTxtFile: false,
    async requestHandler({ $, request, response, enqueueLinks }) {
      if (response.statusCode !== 200) return;
      const headings = $('h1, h2, h3').toArray();
      rows.push({
        url: request.loadedUrl,
        title: $('title').first().text(),
        headings: headings.map((node) => $(node).text()),
      });
      await enqueueLinks({ strategy: 'same-hostname', regexps: [new RegExp(linkPattern)] });
    },
  },
  new Configuration({ persistStorage: false }),
);

console.log('begin');
await crawler.run(seeds);
writeFileSync(out, rows.map((row) => JSON.stringify(row)).join('\n'));
console.log('end');
process.stdin.resume().on('end', () => process.exit());
