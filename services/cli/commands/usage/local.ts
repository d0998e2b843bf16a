import type { Command } from 'commander';
import { addJobFlags, addResultFlags, examples } from '../../input/flags.js';

/** The commands that start all that they need. */
export function addLocalCommands(program: Command): void {
  program.commandsGroup('On this machine:');
  program
    .command('up')
    .description('run every service, with the API and the console on PORT (8080)')
    .addHelpText('after', '\nPostgreSQL and the queue start too, unless DATABASE_URL and REDIS_URL name them.')
    .action(async () => (await import('../up.js')).runUp());

  addResultFlags(program.command('demo').description('crawl a bundled sample shop and print its products'))
    .addHelpText('after', `\nWith neither --format nor --out, it prints a table.`)
    .action(async (flags) => (await import('../demo.js')).runDemo(flags));

  addResultFlags(
    addJobFlags(program.command('scrape [url...]').description('run one job with no server, and print its rows')),
  )
    .addHelpText(
      'after',
      examples(
        'scrape https://example.com --field title=h1',
        "scrape 'https://shop.example/page/{1..20}' --each .product --field name=h3 -o products.csv",
        'scrape --spec job.yaml --urls-file pages.csv',
      ),
    )
    .action(async (urls, flags) => (await import('../scrape.js')).runScrape(urls, flags));
}
