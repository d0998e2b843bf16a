import { Argument, type Command } from 'commander';
import { examples, wholeNumber } from '../../input/flags.js';

const ROLES = ['api', 'coordinator', 'fetcher', 'parser', 'store', 'renderer'];

/** The commands that add one member to a fleet. */
export function addFleetCommands(program: Command): void {
  program.commandsGroup('In a fleet:');
  program
    .command('serve')
    .description('run one service')
    .addArgument(new Argument('<role>', 'the service').choices(ROLES))
    .addHelpText('after', '\nEvery role needs REDIS_URL; api, coordinator and store also need DATABASE_URL.')
    .action(async (role) => (await import('../serve.js')).runServe(role));

  program
    .command('worker')
    .description('fetch for a server from any device, over HTTP(S) alone')
    .option('--coordinator-url <url>', "the server's API (default: LONGLINE_URL)")
    .option('--max-concurrent <n>', 'the most requests open at once', wholeNumber, 32)
    .option('--device-id <id>', 'its name in the list of workers (default: made from the host name)')
    .addHelpText('after', '\nThe key is LONGLINE_API_KEY, and may be a worker key.')
    .addHelpText('after', examples('worker --coordinator-url https://longline.example --max-concurrent 64'))
    .action(async (flags) => (await import('../worker.js')).runWorker(flags));
}
