// What --auto and --example ask for, and how a suggestion becomes part of a job's spec.
import { InputError } from '../../../packages/contracts/errors.js';
import type { JobSpecInput } from '../../../packages/contracts/job-spec.js';
import type { Suggestion, Wish } from '../../../packages/contracts/suggestion.js';
import type { LonglineClient } from '../../../packages/sdk/client.js';
import { expandRange } from '../../../packages/web/urls/range.js';
import { asSeed } from '../../../packages/web/urls/spec-seeds.js';
import { inform, note } from '../output/terminal.js';
import type { JobFlags } from './flags.js';

export interface SuggestFlags {
  auto?: boolean;
  example?: string[];
  kind?: Wish['kind'];
}

export function readWish({ example = [], kind }: SuggestFlags): Wish {
  const examples = new Map<string, string>();
  for (const written of example) {
    const [name, text] = (/^([^=]*)=(.*)$/s.exec(written) ?? []).slice(1).map((part) => part.trim());
    if (!name || !text) throw InputError.at('--example', `expected NAME=TEXT, not "${written}"`);
    if (examples.has(name)) throw InputError.at('--example', `"${name}" is given twice`);
    examples.set(name, text);
  }
  return { kind, examples: examples.size > 0 ? Object.fromEntries(examples) : undefined };
}

export function bestOf([best]: Suggestion[], { examples, kind }: Wish): Suggestion {
  if (best) return best;
  if (examples) throw new Error('the examples are in no list; for one record a page, leave out --kind');
  const missing = kind === 'page' ? 'nothing' : 'no list';
  throw new Error(`${missing} was found on the page; show what you want with --example NAME=TEXT`);
}

export function firstUrlOf({ urls = [] }: JobSpecInput): string | undefined {
  const [first] = urls[0] === undefined ? [] : expandRange(asSeed(urls[0]).url);
  return first;
}

/** The best suggestion for a page, fetched as the job would fetch it. */
export async function suggestOn(
  client: LonglineClient,
  url: string,
  { request, politeness }: JobSpecInput,
  wish: Wish,
  signal: AbortSignal,
): Promise<Suggestion> {
  const robots = politeness?.robots ?? true;
  const { suggestions, warnings = [] } = await client.suggest(
    { url, request, politeness: { robots }, ...wish },
    { signal },
  );
  for (const warning of warnings) note(`warning: ${warning}`);
  return bestOf(suggestions, wish);
}

export function specOf({ request, extract, follow }: Suggestion): JobSpecInput {
  return { ...(request && { request }), extract, ...(follow && { follow }) };
}

export type SpecCompleter = (client: LonglineClient, signal: AbortSignal) => Promise<JobSpecInput>;

/** Checks the flags at once, and gives the step that fills in the spec when there is a server to ask. */
export function completerFor(
  spec: JobSpecInput,
  flags: JobFlags & SuggestFlags,
  firstListed: string | undefined,
): SpecCompleter | undefined {
  if (!flags.auto && !flags.example && !flags.kind) return undefined;
  const wish = readWish(flags);
  const url = firstUrlOf(spec) ?? firstListed;
  const flag = flags.example ? '--example' : flags.auto ? '--auto' : '--kind';
  if (spec.extract) throw InputError.at(flag, 'it chooses the fields, so leave out --field, --each and "extract"');
  if (url === undefined) throw InputError.at(flag, 'give the URL of a page to learn from');
  return async (client, signal) => {
    const best = await suggestOn(client, url, spec, wish, signal);
    inform(`suggested ${JSON.stringify(specOf(best))}`);
    const next = spec.follow?.next ?? best.follow?.next;
    // Beside `next`, other links are followed only by a selector.
    const selector = spec.follow?.selector ?? (flags.follow || flags.depth ? 'a[href]' : undefined);
    const follow = next === undefined ? spec.follow : { ...spec.follow, next, selector };
    return { ...spec, request: { ...spec.request, ...best.request }, extract: best.extract, follow };
  };
}
