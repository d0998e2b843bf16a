import type { Command } from 'commander';
import { addJobFlags, addOutputFlags, examples } from '../flags.js';

/** The other job flags are accepted, so that a `scrape` command can be tried on a saved page, but have no effect. */
const SHOWN_JOB_FLAGS = ['--spec', '--field', '--each', '--output'];

export function addExtractCommand(program: Command): void {
  program.commandsGroup('On a saved file:');
  const command = addJobFlags(
    program.command('extract <file>').description('extract from an HTML, XML or JSON file; - is standard input'),
  );
  for (const option of command.options) option.hideHelp(!SHOWN_JOB_FLAGS.includes(option.long ?? ''));
  addOutputFlags(command)
    .option('--url <url>', "the page's address, for relative links and for rules with a match")
    .option('--content-type <type>', 'such as "text/html; charset=gbk"; by default the file decides')
    .addHelpText(
      'after',
      examples(
        'extract page.html --field title=h1 --field link=a@href',
        'extract page.html --output markdown --url https://example.com/',
        'extract products.xml.gz --each product --field name=name -o products.csv',
      ),
    )
    .action(async (file, { url, contentType, format, out, ...flags }) => {
      const spec = await (await import('../job-input.js')).readJobSpec([], flags, false);
      await (await import('../extract-command.js')).runExtract(file, spec, { url, contentType, format, output: out });
    });
}
