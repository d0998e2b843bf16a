import { InvalidArgumentError, Option, type Command } from 'commander';
import { addJobFlags, examples, SERVER_HELP } from '../../input/flags.js';

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, d: 86_400_000 };

function duration(text: string): number {
  const [, amount, unit = ''] = /^([\d.]+) ?(ms|s|m|min|h|d)$/.exec(text.trim().toLowerCase()) ?? [];
  const ms = Math.round(Number(amount) * (UNIT_MS[unit] ?? NaN));
  if (Number.isNaN(ms)) throw new InvalidArgumentError('Expected a time with its unit, such as 30s, 15m, 6h or 1d.');
  return ms;
}

const load = () => import('../schedules.js');

export function addScheduleCommands(program: Command): void {
  const schedule = program.command('schedule').description('run a job again and again, and see what changes');
  const command = (usage: string, description: string) =>
    schedule.command(usage).description(description).addHelpText('after', SERVER_HELP);

  const withTiming = (usage: string, description: string, every: string) =>
    addJobFlags(command(usage, description))
      .addOption(new Option('--every <time>', every).argParser(duration).conflicts('cron'))
      .option('--cron <expression>', 'such as "0 7 * * 1-5"')
      .option('--timezone <zone>', 'in which --cron is read, such as Europe/Paris (default: UTC)');

  withTiming('add [url...]', 'make a schedule and print its id', 'an interval such as 15m, starting now')
    .addHelpText(
      'after',
      examples(
        'schedule add https://example.com --field price=.price --every 6h',
        'schedule add --spec job.yaml --cron "0 7 * * *" --timezone Europe/Paris',
      ),
    )
    .action(async (urls, flags) => (await load()).addSchedule(urls, flags));

  withTiming(
    'edit <schedule> [url...]',
    'change a schedule; its runs stay',
    'an interval such as 15m, counted from now',
  )
    .addHelpText('after', '\nA flag changes what it names. URLs replace its URLs, and --spec its whole job.')
    .addHelpText('after', examples('schedule edit prices --every 1h', 'schedule edit prices --field stock=.stock'))
    .action(async (id, urls, flags) => (await load()).editSchedule(id, urls, flags));

  command('list', 'show the schedules')
    .option('--json', 'print JSON')
    .action(async (flags) => (await load()).listSchedules(flags));

  command('show <schedule>', 'show a schedule with its latest runs')
    .option('--json', 'print JSON')
    .action(async (id, flags) => (await load()).showSchedule(id, flags));

  command('run <schedule>', "make a run now, and print its job's id")
    .option('--wait', 'show progress until the run ends')
    .action(async (id, flags) => (await load()).runSchedule(id, flags));

  for (const [action, description] of [
    ['pause', 'make no runs until it is resumed'],
    ['resume', 'go on with a paused schedule'],
    ['delete', 'remove a schedule; its runs stay'],
  ] as const) {
    command(`${action} <schedule>`, description).action(async (id) => (await load()).controlSchedule(action, id));
  }
}
