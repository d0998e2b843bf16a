import { InvalidArgumentError, Option, type Command } from 'commander';
import { addRenderFlags, type RenderFlags } from './render-flags.js';
import { RESULT_FORMATS, ROW_FORMATS } from '../../../packages/contracts/formats.js';

export interface OutputFlags<Format> {
  format?: Format;
  out?: string;
  items?: boolean;
  bom?: boolean;
}

export interface JobFlags extends RenderFlags {
  spec?: string;
  dryRun?: boolean;
  urlsFile?: string;
  urlsEncoding?: string;
  sitemap?: string[];
  field?: string[];
  each?: string;
  table?: string;
  output?: string[];
  follow?: boolean;
  links?: string;
  next?: string;
  nextHeader?: string;
  nextParam?: string;
  nextBody?: string;
  nextStep?: number;
  nextWhile?: string;
  ignoreParams?: boolean | string;
  canonical?: boolean;
  template?: string;
  method?: string;
  body?: string;
  retryIf?: string;
  detail?: string;
  detailField?: string[];
  plugin?: string;
  depth?: number;
  maxPages?: number;
  scope?: string;
  include?: string[];
  exclude?: string[];
  header?: string[];
  userAgent?: string;
  timeoutMs?: number;
  retries?: number;
  proxy?: string[];
  delayMs?: number;
  concurrency?: number;
  ignoreRobots?: boolean;
  name?: string;
  priority?: number;
  keepBody?: boolean;
  download?: string[];
  webhook?: string;
  webhookEvent?: string[];
}

const repeated = (value: string, earlier: string[] = []) => [...earlier, value];

export const DRY_RUN = ['--dry-run', 'print the spec and its first requests, and fetch nothing'] as const;

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text.trim())) throw new InvalidArgumentError('Expected a whole number, 0 or more.');
  return Number(text);
}

export function addJobFlags(command: Command): Command {
  command
    .optionsGroup('The job:')
    .option('--spec <file>', 'a job spec in JSON or YAML, which the other flags override')
    .option('--urls-file <file>', 'a list of URLs in text, CSV, TSV, NDJSON or .xlsx; - is standard input')
    .option('--urls-encoding <charset>', "the list's code page, when it is neither Unicode nor Western")
    .option('--template <url>', 'a URL with holes, such as {{term}}, which each row of --urls-file fills')
    .option('--sitemap <url>', "a sitemap, or a site's root, to take URLs from (repeats)", repeated)
    .option('--name <name>', 'a name for the job')
    .option('--priority <n>', '0 to 100; higher goes first', wholeNumber)
    .option('--keep-body', 'keep each page, to extract from it again later')
    .option('--webhook <url>', "where to post the job's events, such as a chat's incoming hook")
    .option('--webhook-event <type>', 'send only job.finished, changes.found or health.alert (repeats)', repeated)
    .optionsGroup('What to extract:')
    .option('--field <name=selector>', 'a CSS selector, such as title=h1 or link=a@href (repeats)', repeated)
    .option('--each <selector>', 'make an item of every match; fields are looked for inside it')
    .option('--table <selector>', "make an item of every row of a table; fields are its columns' names")
    .option('--output <name>', 'a view of the whole page, such as metadata, markdown or links (repeats)', repeated)
    .option('--detail <selector>', "an item's link to its own page, such as a@href")
    .option('--detail-field <name=selector>', 'a field that the item gains there (repeats)', repeated)
    .option('--download <glob>', "keep the links and images like this as files, such as '*.pdf' (repeats)", repeated)
    .option('--plugin <file>', 'your own module, which gets each page; on a server, the name of one that it has')
    .optionsGroup('Following links (any of these turns it on):')
    .option('--follow', 'follow every link in scope')
    .option('--links <selector>', 'follow these links only')
    .option('--next <selector>', 'follow this pagination link, which adds no depth')
    .option('--next-header <name>', 'read the next page from a header, such as Link')
    .option(
      '--next-param <name>',
      'send what --next or --next-header reads as this query parameter; alone, count in it',
    )
    .option('--next-body <path>', 'the same, for a field of the body')
    .option('--next-step <n>', 'count by this much (default: 1)', wholeNumber)
    .option('--next-while <selector>', 'page only while this matches, and is not false')
    .option('--depth <n>', 'go at most this many links from a start URL', wholeNumber)
    .option('--max-pages <n>', 'stop at this many pages (default: 10000)', wholeNumber)
    .option('--scope <scope>', 'host, domain or any (default: host)')
    .option('--include <glob>', 'follow only links like this (repeats)', repeated)
    .option('--exclude <glob>', 'follow no link like this (repeats)', repeated)
    .option(
      '--ignore-params [globs]',
      'cut tracking and session parameters from links, or those named, such as sort,utm_*',
    )
    .option('--canonical', 'count pages that name the same canonical URL as one')
    .optionsGroup('Requests:')
    .option('-X, --method <method>', 'the method for start URLs (default: GET, or POST with --body)')
    .option('--body <text>', 'the body for start URLs; with --template it may have holes')
    .option('--retry-if <selector>', 'count a page that matches as blocked, and try it again')
    .option('--delay-ms <n>', 'the least time between requests to a host (default: 250)', wholeNumber)
    .option('--concurrency <n>', 'the most requests open to a host (default: 2)', wholeNumber)
    .option('--ignore-robots', 'do not obey robots.txt')
    .option('-H, --header <name: value>', 'a request header (repeats)', repeated)
    .option('--user-agent <text>', 'the User-Agent header')
    .option('--timeout-ms <n>', 'the time allowed for a whole response (default: 30000)', wholeNumber)
    .option('--retries <n>', 'further tries after a passing failure (default: 3)', wholeNumber)
    .option('--proxy <url>', 'an HTTP or SOCKS5 proxy (repeats)', repeated);
  return addRenderFlags(command).optionsGroup('Options:');
}

export function addOutputFlags(command: Command, formats: readonly string[] = ROW_FORMATS): Command {
  const format = new Option('--format <format>', "by default the file's extension, or else ndjson").choices(formats);
  return command.addOption(format).option('-o, --out <file>', 'write to this file instead of standard output');
}

export function addResultFlags(command: Command): Command {
  return addOutputFlags(command, RESULT_FORMATS)
    .option('--out-dir <dir>', 'write a file for each page or download, at HOST/PATH in this folder')
    .option('--items', 'print the extracted items alone, with nothing about their pages')
    .option('--bom', 'start CSV with a byte-order mark, for Excel');
}

export const outcomeOption = (): Option =>
  new Option('--outcome <outcome>', 'print only these').choices(['succeeded', 'failed', 'skipped']);

/** The other job flags are accepted, so that a command that crawls can be reused, but have no effect. */
export function addExtractionFlags(command: Command, ...alsoShown: string[]): Command {
  const shown = ['--spec', '--field', '--each', '--table', '--output', '--plugin', ...alsoShown];
  for (const option of addJobFlags(command).options) option.hideHelp(!shown.includes(option.long ?? ''));
  return command;
}

export function addExampleFlags(command: Command): Command {
  return command
    .option('--example <name=text>', 'a field, by its value on the page, such as price=12.50 (repeats)', repeated)
    .addOption(
      new Option('--kind <kind>', 'a record for each item of a list, or one a page').choices(['list', 'page']),
    );
}

export const SERVER_HELP = '\nThe server is LONGLINE_URL (http://127.0.0.1:8080); its key, LONGLINE_API_KEY.';

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  longline ${line}`).join('\n')}`;
}
