import { Option, type Command } from 'commander';
import {
  addExtractionFlags,
  addJobFlags,
  addResultFlags,
  DRY_RUN,
  examples,
  outcomeOption,
  SERVER_HELP,
  wholeNumber,
} from '../../input/flags.js';
import type { JobAction } from '../submit.js';

const ACTIONS: [JobAction, string][] = [
  ['pause', 'stop fetching for a job until it is resumed'],
  ['resume', 'go on with a paused job'],
  ['cancel', 'end a job early, keeping its results'],
  ['retry', "queue a job's failed URLs again"],
  ['close', 'let an open job finish: it gets no more URLs'],
  ['delete', 'remove jobs and their results'],
];

function addListFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--state <state>', 'list only these').choices(['running', 'paused', 'completed', 'cancelled']),
    )
    .option('--limit <n>', 'list this many jobs', wholeNumber, 20)
    .option('--json', 'print JSON');
}

/** The commands that talk to a running server. */
export function addJobCommands(program: Command): void {
  program.commandsGroup('With a running server:');
  const command = (usage: string, description: string) =>
    program.command(usage).description(description).addHelpText('after', SERVER_HELP);

  addJobFlags(command('submit [url...]', 'send a job to the server and print its id'))
    .option('--wait', 'show progress until the job ends')
    .option(...DRY_RUN)
    .addHelpText(
      'after',
      examples(
        'submit https://example.com --depth 2 --field title=h1 --wait',
        'submit --spec job.yaml --urls-file pages.csv',
      ),
    )
    .action(async (urls, flags) => (await import('../submit.js')).runSubmit(urls, flags));

  addListFlags(command('jobs', 'list the newest jobs')).action(async (flags) =>
    (await import('../status.js')).runStatus(undefined, flags),
  );

  addListFlags(command('status [job]', 'show the newest jobs, or one job in full'))
    .option('--show-devices', 'also show the workers')
    .option('--show-hosts', 'also show the hosts and their limits')
    .option('--show-metrics', 'also show the health report')
    .addHelpText('after', examples('status --show-devices --show-metrics', 'status JOB --json'))
    .action(async (job, flags) => (await import('../status.js')).runStatus(job, flags));

  addResultFlags(command('results <job>', "print a job's results"))
    .addOption(outcomeOption())
    .option('--changed', 'of a scheduled run, print only the pages that are new, changed or gone')
    .option('-f, --follow', 'go on printing until the job ends')
    .addHelpText(
      'after',
      examples('results JOB -o rows.csv --bom', 'results JOB --out-dir pages', 'results JOB --outcome failed'),
    )
    .action(async (job, flags) => (await import('../results.js')).runResults(job, flags));

  addExtractionFlags(
    command('reextract <job>', "extract again from a job's kept bodies, and print the new job's id"),
    '--name',
    '--priority',
  )
    .option('--wait', 'show progress until the job ends')
    .addHelpText('after', examples('reextract JOB --field price=.cost --wait', 'reextract JOB --spec job.yaml'))
    .action(async (job, flags) => (await import('../submit.js')).runReextract(job, flags));

  command('mcp', "serve an assistant's tools by the Model Context Protocol, on standard input and output").action(
    async () => (await import('../mcp.js')).runMcp(),
  );

  for (const [action, description] of ACTIONS) {
    command(`${action} <job...>`, description).action(async (jobs) =>
      (await import('../submit.js')).runControl(action, jobs),
    );
  }
}
