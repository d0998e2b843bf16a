import { Argument, type Command } from 'commander';
import { examples } from '../../input/flags.js';

const print = async (text: string): Promise<void> =>
  void (await (await import('../../output/output.js')).standardOutput.write([text]));

/** The commands that teach a shell or an editor about Longline. */
export function addSetupCommands(program: Command): void {
  program.commandsGroup('For your shell and editor:');
  program
    .command('completion')
    .description('print a script that completes commands and flags')
    .addArgument(new Argument('<shell>', 'the shell').choices(['bash', 'zsh', 'fish']))
    .addHelpText('after', examples('completion fish > ~/.config/fish/completions/longline.fish'))
    .action(async (shell) => print((await import('../completion.js')).completionScript(shell, program)));

  program
    .command('schema')
    .description("print the JSON Schema of a job's spec")
    .addHelpText('after', examples('schema > longline.schema.json'))
    .action(async () => {
      const { specJsonSchema } = await import('../../../../packages/contracts/spec-json-schema.js');
      await print(`${JSON.stringify(specJsonSchema(), null, 2)}\n`);
    });
}
