import { basename } from 'node:path';
import { InputError } from '../../../packages/contracts/errors.js';
import { OUTPUT_NAMES } from '../../../packages/contracts/extraction-spec.js';
import { didYouMean } from '../../../packages/contracts/nearest.js';
import type { JobFlags } from './flags.js';
import { renderOfFlags } from './render-spec.js';

type Spec = Record<string, unknown>;

const isObject = (value: unknown): value is Spec =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** An object that takes the place of the file's value, and is not laid over it. */
class Whole {
  constructor(readonly value: Spec) {}
}

/** Lays flags over a spec file. Start URLs add to the file's; any other flag replaces the value that it stands for. */
export function applyFlags(file: Spec, urls: string[], flags: JobFlags): Spec {
  const fields = flags.field && readFields(flags.field, '--field');
  if ((fields || flags.each || flags.table) && Array.isArray(file.extract)) {
    throw InputError.at('', '--field, --each and --table cannot change a spec whose "extract" is a list');
  }
  if (flags.each && flags.table) throw InputError.at('', 'give only one of --each and --table');
  if (!file.extract && Boolean(flags.detail) !== Boolean(flags.detailField)) {
    throw InputError.at('', 'give both --detail, for the link, and --detail-field, for what to take from its page');
  }
  const next = nextOf(flags);
  const render = renderOfFlags(flags, isObject(file.request) ? file.request.render : undefined);
  const isTemplated = Boolean(flags.template ?? file.template);
  const form = {
    method: flags.method?.toUpperCase() ?? (flags.body === undefined ? undefined : 'POST'),
    body: flags.body,
  };
  const headers = Object.entries(readHeaders(flags.header ?? []));
  const headersThat = (haveHoles: boolean): Spec =>
    Object.fromEntries(headers.filter(([, value]) => (isTemplated && `${value}`.includes('{{')) === haveHoles));
  const followsAll = flags.follow || (next !== undefined && Boolean(flags.depth));
  const ownSelector = isObject(file.follow) ? file.follow.selector : undefined;
  const followsOnlyNext = next !== undefined || (isObject(file.follow) && file.follow.next !== undefined);
  return overlay(flags.follow ? { ...file, follow: file.follow ?? {} } : file, {
    urls: append(file.urls, urls),
    sitemaps: append(file.sitemaps, flags.sitemap),
    template: { url: flags.template, ...(isTemplated && form), headers: headersThat(true) },
    plugin: { name: flags.plugin && basename(flags.plugin) },
    name: flags.name,
    priority: flags.priority,
    keepBody: flags.keepBody,
    download: flags.download,
    webhook: { url: flags.webhook, events: flags.webhookEvent },
    outputs: flags.output && readOutputs(flags.output),
    extract: {
      each: flags.table ? new Whole({ table: flags.table }) : flags.each,
      fields,
      detail: { link: flags.detail, fields: flags.detailField && readFields(flags.detailField, '--detail-field') },
    },
    follow: {
      selector: flags.links ?? (followsAll && followsOnlyNext && !ownSelector ? 'a[href]' : undefined),
      next,
      ignoreParams: typeof flags.ignoreParams === 'string' ? flags.ignoreParams.split(',') : flags.ignoreParams,
      canonical: flags.canonical,
      maxDepth: flags.depth,
      maxPages: flags.maxPages,
      scope: flags.scope,
      include: flags.include,
      exclude: flags.exclude,
    },
    request: {
      ...(!isTemplated && form),
      headers: headersThat(false),
      retryIf: flags.retryIf,
      userAgent: flags.userAgent,
      timeoutMs: flags.timeoutMs,
      retries: flags.retries,
      proxies: flags.proxy,
      render: isObject(render) ? new Whole(render) : render,
    },
    politeness: {
      delayMs: flags.delayMs,
      concurrency: flags.concurrency,
      robots: flags.ignoreRobots ? false : undefined,
    },
  });
}

function nextOf({
  next,
  nextHeader: header,
  nextParam: param,
  nextBody: body,
  nextStep,
  nextWhile,
}: JobFlags): string | Spec | undefined {
  if ((header ?? param ?? body ?? nextStep ?? nextWhile) === undefined) return next;
  const source = next && { [next.startsWith('$') ? 'json' : /^[./(]?\//.test(next) ? 'xpath' : 'css']: next };
  return { ...source, header, param, body, step: nextStep ?? ((next ?? header) ? undefined : 1), while: nextWhile };
}

function overlay(base: Spec, changes: Spec): Spec {
  const changed = Object.entries(changes).flatMap(([key, change]): [string, unknown][] => {
    if (change instanceof Whole) return [[key, change.value]];
    if (!isObject(change)) return change === undefined ? [] : [[key, change]];
    const inner = base[key] ?? {};
    // A value of the wrong type is left for the schema to report.
    if (!isObject(inner)) return key === 'next' ? [[key, change]] : [];
    const merged = overlay(inner, change);
    return Object.keys(merged).length > 0 ? [[key, merged]] : [];
  });
  return { ...base, ...Object.fromEntries(changed) };
}

function append(own: unknown, more: string[] = []): unknown {
  if (more.length === 0) return undefined;
  return Array.isArray(own) ? [...own, ...more] : (own ?? more);
}

function readFields(texts: string[], flag: string): Spec {
  const fields = new Map<string, string>();
  for (const text of texts) {
    // A bracket before the first = is that of a selector, as in a[rel=next].
    const [, name = '', selector] = /^([^=[]+)=(.+)$/s.exec(text) ?? [];
    if (!selector || !name.trim()) throw InputError.at(flag, `expected NAME=SELECTOR, not "${text}"`);
    if (fields.has(name.trim())) throw InputError.at(flag, `"${name}" is given twice`);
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
  throw InputError.at(
    '--output',
    `"${unknown}" is not one of ${OUTPUT_NAMES.join(', ')}; to write to a file, use -o${didYouMean(unknown, OUTPUT_NAMES)}`,
  );
}
