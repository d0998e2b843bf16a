import { InputError } from '../../../packages/contracts/errors.js';
import { OUTPUT_NAMES } from '../../../packages/contracts/extraction-spec.js';
import type { JobFlags } from './flags.js';

type Spec = Record<string, unknown>;

const isObject = (value: unknown): value is Spec =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** An object that takes the place of the file's value, and is not laid over it. */
class Whole {
  constructor(readonly value: Spec) {}
}

/** Lays flags over a spec file. Start URLs add to the file's; any other flag replaces the value that it stands for. */
export function applyFlags(file: Spec, urls: string[], flags: JobFlags): Spec {
  const fields = flags.field && readFields(flags.field);
  if ((fields || flags.each || flags.table) && Array.isArray(file.extract)) {
    throw InputError.at('', '--field, --each and --table cannot change a spec whose "extract" is a list');
  }
  if (flags.each && flags.table) throw InputError.at('', 'give only one of --each and --table');
  const followsAll = flags.follow || (flags.next !== undefined && Boolean(flags.depth));
  const ownSelector = isObject(file.follow) ? file.follow.selector : undefined;
  const followsOnlyNext = flags.next !== undefined || (isObject(file.follow) && file.follow.next !== undefined);
  return overlay(flags.follow ? { ...file, follow: file.follow ?? {} } : file, {
    urls: append(file.urls, urls),
    sitemaps: append(file.sitemaps, flags.sitemap),
    name: flags.name,
    priority: flags.priority,
    keepBody: flags.keepBody,
    webhook: { url: flags.webhook, events: flags.webhookEvent },
    outputs: flags.output && readOutputs(flags.output),
    extract: { each: flags.table ? new Whole({ table: flags.table }) : flags.each, fields },
    follow: {
      selector: flags.links ?? (followsAll && followsOnlyNext && !ownSelector ? 'a[href]' : undefined),
      next: flags.next,
      maxDepth: flags.depth,
      maxPages: flags.maxPages,
      scope: flags.scope,
      include: flags.include,
      exclude: flags.exclude,
    },
    request: {
      headers: flags.header && readHeaders(flags.header),
      userAgent: flags.userAgent,
      timeoutMs: flags.timeoutMs,
      retries: flags.retries,
      proxies: flags.proxy,
      // The file's own options for rendering say more than the flag does.
      render: isObject(file.request) && file.request.render ? undefined : flags.render,
    },
    politeness: {
      delayMs: flags.delayMs,
      concurrency: flags.concurrency,
      robots: flags.ignoreRobots ? false : undefined,
    },
  });
}

function overlay(base: Spec, changes: Spec): Spec {
  const changed = Object.entries(changes).flatMap(([key, change]): [string, unknown][] => {
    if (change instanceof Whole) return [[key, change.value]];
    if (!isObject(change)) return change === undefined ? [] : [[key, change]];
    const inner = base[key] ?? {};
    // A value of the wrong type is left for the schema to report.
    if (!isObject(inner)) return [];
    const merged = overlay(inner, change);
    return Object.keys(merged).length > 0 ? [[key, merged]] : [];
  });
  return { ...base, ...Object.fromEntries(changed) };
}

function append(own: unknown, more: string[] = []): unknown {
  if (more.length === 0) return undefined;
  return Array.isArray(own) ? [...own, ...more] : (own ?? more);
}

function readFields(texts: string[]): Spec {
  const fields = new Map<string, string>();
  for (const text of texts) {
    // A bracket before the first = is that of a selector, as in a[rel=next].
    const [, name = '', selector] = /^([^=[]+)=(.+)$/s.exec(text) ?? [];
    if (!selector || !name.trim()) throw InputError.at('--field', `expected NAME=SELECTOR, not "${text}"`);
    if (fields.has(name.trim())) throw InputError.at('--field', `"${name}" is given twice`);
    fields.set(name.trim(), selector.trim());
  }
  return Object.fromEntries(fields);
}

function readHeaders(texts: string[]): Spec {
  return Object.fromEntries(
    texts.map((text) => {
      const [, name, value = ''] = /^([^:\s]+)\s*:(.*)$/s.exec(text.trim()) ?? [];
      if (!name) throw InputError.at('--header', 'expected "Name: value"');
      return [name, value.trim()];
    }),
  );
}

function readOutputs(texts: string[]): string[] {
  const names = texts.flatMap((text) => text.split(',')).map((name) => name.trim());
  const unknown = names.find((name) => !(OUTPUT_NAMES as readonly string[]).includes(name));
  if (unknown === undefined) return names;
  throw InputError.at('--output', `"${unknown}" is not one of ${OUTPUT_NAMES.join(', ')}; to write to a file, use -o`);
}
