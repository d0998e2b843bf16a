#!/usr/bin/env node
import { Command } from 'commander';
import { VERSION } from '../../packages/contracts/version.js';
import { keepThreadLimits } from '../../packages/runtime/tuning.js';
import { addExtractCommand } from './commands/usage/extract.js';
import { addFleetCommands } from './commands/usage/fleet.js';
import { addHabits } from './commands/usage/habits.js';
import { addJobCommands } from './commands/usage/jobs.js';
import { addLocalCommands } from './commands/usage/local.js';
import { addScheduleCommands } from './commands/usage/schedules.js';
import { addSetupCommands } from './commands/usage/setup.js';
import { joinRenderAuto } from './input/render-flags.js';
import { reportFailure } from './output/exit.js';
import { printable } from './output/terminal.js';

// Each command imports its code when it runs, so that the others, and --help, start quickly.
const program = new Command('longline')
  .description('A self-hosted web-scraping service: URLs in, structured rows out.')
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(`longline: ${printable(text.replace(/^error: /, ''))}\n`) })
  .addHelpText(
    'after',
    `
With no command, longline runs "up".

Examples:
  longline demo
  longline scrape https://example.com --field title=h1
  longline submit --spec job.yaml --wait

Exit status: 0 done, 1 nothing succeeded or no server answered, 2 wrong use, 130 interrupted.
A job is known by its id, the start of its id, or its name.`,
  );

addLocalCommands(program);
addJobCommands(program);
addScheduleCommands(program);
addFleetCommands(program);
addExtractCommand(program);
addSetupCommands(program);
addHabits(program);

// A reader that has seen enough, such as `head`, is no error. Writers learn of other faults from their callbacks.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

keepThreadLimits();

const args = joinRenderAuto(process.argv.slice(2));
await program.parseAsync(args.length > 0 ? args : ['up'], { from: 'user' }).catch(reportFailure);

// An unread standard input or an idle connection must not keep a finished command alive.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
process.exit();
