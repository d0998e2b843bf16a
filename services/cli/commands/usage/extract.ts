import type { Command } from 'commander';
import { addExtractionFlags, addOutputFlags, examples } from '../../input/flags.js';

export function addExtractCommand(program: Command): void {
  program.commandsGroup('On a saved file:');
  const command = addExtractionFlags(
    program
      .command('extract <file>')
      .description('extract from an HTML, XML, JSON, PDF or DOCX file; - is standard input'),
  );
  addOutputFlags(command)
    .option('--url <url>', "the page's address, for relative links and for rules with a match")
    .option('--content-type <type>', 'such as "text/html; charset=gbk"; by default the file decides')
    .option('--fetched-at <time>', 'when the page was saved, in ISO 8601, for dates such as "3 days ago"')
    .option('--xinclude', "follow XInclude, to files below the document's own folder")
    .addHelpText(
      'after',
      examples(
        'extract page.html --field title=h1 --field link=a@href',
        'extract page.html --output markdown --url https://example.com/',
        'extract report.pdf --output text',
        'extract page.html --table table.wikitable -o towns.csv',
        'extract products.xml.gz --each product --field name=name -o products.csv',
      ),
    )
    .action(async (file, { url, contentType, fetchedAt, xinclude, format, out, ...flags }) => {
      const spec = await (await import('../../input/job-input.js')).readJobSpec([], flags, false);
      await (await import('../../input/plugin-file.js')).usePluginFile(flags.plugin);
      await (
        await import('../extract.js')
      ).runExtract(file, spec, {
        url,
        contentType,
        fetchedAt,
        xinclude,
        format,
        output: out,
        inputs: [flags.spec, flags.plugin],
      });
    });
}
