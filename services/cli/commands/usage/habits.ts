// What holds for every command.
import type { Command } from 'commander';
import { setVerbosity } from '../../output/terminal.js';

const leavesOf = (command: Command): Command[] =>
  command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command];

/** An argument that is called `job` or `schedule` reaches its command as a whole id. */
async function completeIds({ registeredArguments, processedArgs }: Command): Promise<void> {
  for (const [index, argument] of registeredArguments.entries()) {
    const [kind, given] = [argument.name(), processedArgs[index] as string | string[] | undefined];
    if (given === undefined || (kind !== 'job' && kind !== 'schedule')) continue;
    const { idOf } = await import('../../input/named.js');
    const ids = await Promise.all([given].flat().map((text) => idOf(kind, text)));
    processedArgs[index] = argument.variadic ? [...new Set(ids)] : ids[0];
  }
}

export function addHabits(program: Command): void {
  for (const command of leavesOf(program)) {
    command
      .optionsGroup('Options:')
      .option('-q, --quiet', 'tell only of what went wrong')
      .option('-v, --verbose', 'tell more, such as each page of a scrape');
  }
  program.hook('preAction', (_, command) => {
    const { quiet, verbose } = command.opts();
    setVerbosity(quiet ? 'quiet' : verbose ? 'verbose' : 'normal');
    return completeIds(command);
  });
}
