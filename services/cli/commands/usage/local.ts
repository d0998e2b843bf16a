import { Option, type Command } from 'commander';
import {
  addExampleFlags,
  addJobFlags,
  addResultFlags,
  DRY_RUN,
  examples,
  outcomeOption,
  wholeNumber,
} from '../../input/flags.js';

/** The commands that start all that they need. */
export function addLocalCommands(program: Command): void {
  program.commandsGroup('On this machine:');
  program
    .command('up')
    .description('run every service, with the API and the console on PORT (8080)')
    .option('--port <n>', 'listen on this port, in place of PORT', wholeNumber)
    .addHelpText('after', '\nPostgreSQL and the queue start too, unless DATABASE_URL and REDIS_URL name them.')
    .action(async (flags) => (await import('../up.js')).runUp(flags));

  addResultFlags(program.command('demo').description('crawl a bundled sample shop and print its products'))
    .addHelpText('after', `\nWith neither --format nor --out, it prints a table.`)
    .action(async (flags) => (await import('../demo.js')).runDemo(flags));

  program
    .command('shop')
    .description("serve the sample shop, on which the manual's examples run")
    .option('--port <n>', 'listen on this port of 127.0.0.1', wholeNumber, 8090)
    .action(async (flags) => (await import('../shop.js')).runShop(flags));

  const scrape = program.command('scrape [url...]').description('run one job with no server, and print its rows');
  addJobFlags(scrape)
    .optionsGroup('With no selector:')
    .option('--auto', "find the first page's main list, its fields and its next page");
  addResultFlags(addExampleFlags(scrape).optionsGroup('Options:'))
    .addOption(outcomeOption())
    .option('--state <folder>', 'keep the job there, so that the same command goes on where it stopped')
    .option(...DRY_RUN)
    .addHelpText(
      'after',
      examples(
        'scrape https://shop.example/teas --auto -o teas.csv',
        'scrape https://example.com --field title=h1',
        "scrape 'https://shop.example/page/{1..20}' --each .product --field name=h3 -o products.csv",
        "scrape https://example.com/reports/ --follow --download '*.pdf' --out-dir reports",
        'scrape --spec job.yaml --urls-file pages.csv',
      ),
    )
    .action(async (urls, flags) => (await import('../scrape.js')).runScrape(urls, flags));

  program
    .command('map <url>')
    .description("print a site's URLs, from its sitemaps and this page's links")
    .option('--search <words>', 'only URLs whose path has all these words')
    .addOption(
      new Option('--sitemap <use>', 'how sitemaps are used').choices(['include', 'skip', 'only']).default('include'),
    )
    .option('--subdomains', "also the URLs on other hosts of the site's domain")
    .option('--ignore-query', "cut each URL's query")
    .option('--ignore-robots', 'do not obey robots.txt')
    .option('--limit <n>', 'print at most this many', wholeNumber, 100_000)
    .addHelpText(
      'after',
      examples('map https://shop.example --search tea | longline scrape --urls-file - --field name=h1'),
    )
    .action(async (url, flags) => (await import('../map.js')).runMap(url, flags));

  const suggest = program.command('suggest <url|file>').description("print a spec for a page's list, or from examples");
  const fetchFlags = ['--spec', '--header', '--user-agent', '--proxy', '--render', '--ignore-robots'];
  for (const option of addJobFlags(suggest).options) option.hideHelp(!fetchFlags.includes(option.long ?? ''));
  addExampleFlags(suggest)
    .option('--url <url>', "a file's address, for its relative links")
    .option('--content-type <type>', 'such as "text/html; charset=gbk"; by default the file decides')
    .addHelpText(
      'after',
      examples(
        'suggest https://shop.example/teas > job.yaml',
        'suggest tea.html --example name=Assam --example price=12.50',
      ),
    )
    .action(async (source, flags) => (await import('../suggest.js')).runSuggest(source, flags));
}
