// Completion scripts, written from the commands' own declarations.
import type { Command, Option } from 'commander';
import { OUTPUT_NAMES } from '../../../packages/contracts/extraction-spec.js';

/** A command, by the words that lead to it. */
interface Place {
  path: string;
  /** Its subcommands, or the choices for its argument. */
  words: string[];
  options: Option[];
}

/** These flags are checked with the rest of the spec, so their declarations have no choices. */
const SPEC_CHOICES: Record<string, readonly string[]> = {
  '--output': OUTPUT_NAMES,
  '--scope': ['host', 'domain', 'any'],
};

const choicesOf = (option: Option): string => (option.argChoices ?? SPEC_CHOICES[option.long ?? ''] ?? []).join(' ');
const flagsOf = ({ short, long }: Option): string[] => [short ?? [], long ?? []].flat();

function placesOf(command: Command, path: string): Place[] {
  const { commands, registeredArguments } = command;
  const words = [...commands.map((each) => each.name()), ...(registeredArguments[0]?.argChoices ?? [])];
  const options = command.createHelp().visibleOptions(command);
  return [{ path, words, options }, ...commands.flatMap((each) => placesOf(each, `${path}/${each.name()}`))];
}

/** For bash and zsh: from the words before the cursor and the one under it, sets `choices`. None means files. */
function chooser(places: Place[]): string {
  const values = places.flatMap(({ path, options }) =>
    options
      .filter(({ required }) => required)
      .map(
        (option) =>
          `    ${flagsOf(option)
            .map((flag) => `${path}:${flag}:*`)
            .join('|')}) choices='${choicesOf(option)}' ;;`,
      ),
  );
  const others = places.flatMap(({ path, words, options }) => [
    `    ${path}:*:-*) choices='${options.flatMap(flagsOf).join(' ')}' ;;`,
    ...(words.length > 0 ? [`    ${path}:*) choices='${words.join(' ')}' ;;`] : []),
  ]);
  return `_longline_choose() {
  local current=$1 place= previous= word
  shift
  for word in "$@"; do
    case "$place/$word" in ${places
      .slice(1)
      .map(({ path }) => path)
      .join('|')}) place="$place/$word" ;; esac
    previous=$word
  done
  case "$place:$previous:$current" in
${[...values, ...others].join('\n')}
  esac
}`;
}

const bash = (places: Place[]): string => `${chooser(places)}
_longline() {
  local choices= current=\${COMP_WORDS[COMP_CWORD]}
  _longline_choose "$current" "\${COMP_WORDS[@]:1:COMP_CWORD-1}"
  COMPREPLY=($(compgen -W "$choices" -- "$current"))
}
complete -o default -F _longline longline
`;

const zsh = (places: Place[]): string => `#compdef longline
${chooser(places)}
_longline() {
  local choices=
  _longline_choose "\${words[CURRENT]}" "\${(@)words[2,CURRENT-1]}"
  if [[ -n $choices ]]; then compadd -- \${=choices}; else _files; fi
}
if [[ \${funcstack[1]} == _longline ]]; then _longline; else compdef _longline longline; fi
`;

function fish(places: Place[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const lines = places.flatMap(({ path, words, options }) => {
    const start = `complete -c longline -n '_longline_at ${path}/'`;
    const flagLines = options.map((option) => {
      const { short, long = '', required, description } = option;
      const value = choicesOf(option) ? ` -x -a ${quoted(choicesOf(option))}` : required ? ' -r' : '';
      return `${start}${short ? ` -s ${short.slice(1)}` : ''} -l ${long.slice(2)}${value} -d ${quoted(description)}`;
    });
    return words.length > 0 ? [`${start} -f -a ${quoted(words.join(' '))}`, ...flagLines] : flagLines;
  });
  return `function _longline_at
  set -l place /
  for word in (commandline -opc)[2..]
    contains -- "$place$word" ${places
      .slice(1)
      .map(({ path }) => path)
      .join(' ')}; and set place "$place$word/"
  end
  test "$place" = "$argv[1]"
end
${lines.join('\n')}
`;
}

export function completionScript(shell: 'bash' | 'zsh' | 'fish', program: Command): string {
  return { bash, zsh, fish }[shell](placesOf(program, ''));
}
