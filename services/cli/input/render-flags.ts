// The flags that ask for a browser.
import { Option, type Command } from 'commander';

export interface RenderFlags {
  render?: boolean;
  renderAuto?: boolean;
  waitFor?: string;
  scroll?: boolean;
  more?: string;
  collect?: boolean;
  frames?: boolean;
  capture?: string[];
}

export function addRenderFlags(command: Command): Command {
  return command
    .optionsGroup('The browser (any of these turns it on):')
    .option('--render', 'run every page in Chromium; as "--render auto", only those that come out empty')
    .addOption(new Option('--render-auto').hideHelp())
    .option('--wait-for <selector>', 'read a page once this is there')
    .option('--scroll', 'scroll through each page until it stops growing')
    .option('--more <selector>', 'click this button until it is gone')
    .option('--collect', 'gather items at each step of --scroll or --more, for a list that drops its rows')
    .option('--frames', "put frames' content in the page")
    .option(
      '--capture <glob>',
      "keep the answers to the page's own requests like this (repeats)",
      (glob, before?: string[]) => [...(before ?? []), glob],
    );
}

/** `--render` cannot be declared with a value, or it would take the URL in `--render URL`. */
export function joinRenderAuto(args: string[]): string[] {
  return args.flatMap((arg, index) => {
    if (arg === '--render=auto' || (arg === '--render' && args[index + 1] === 'auto')) return '--render-auto';
    return arg === 'auto' && args[index - 1] === '--render' ? [] : arg;
  });
}
