import type { CheerioAPI } from 'cheerio';
import { z } from 'zod';
import type { Seed } from './seed-spec.js';

export const pluginSchema = z
  .strictObject({
    name: z
      .string()
      .max(200)
      .regex(/^[^./\\\0][^/\\\0]*$/, 'must be the name of a module in LONGLINE_PLUGIN_DIR, with no path'),
    options: z.record(z.string(), z.unknown()).default({}),
  })
  .describe("The operator's own module, which gets each page.");

export type PluginSpec = z.output<typeof pluginSchema>;

export interface PluginPage {
  /** Cheerio on the page, after `prepare`. */
  $: CheerioAPI;
  /** The body, decoded. */
  text: string;
  /** The body, if it is JSON. */
  json: unknown;
  /** After redirects. */
  url: string;
  status: number | null;
  /** By lower-case name. */
  headers: Record<string, string>;
  meta: Record<string, unknown>;
  /** What `extract` gave. */
  data: unknown;
  options: Record<string, unknown>;
}

export interface PluginResult {
  /** Replaces the page's data. */
  data?: unknown;
  /** Resolved against the page, and held to the job's scope and limits. */
  requests?: (string | Seed)[];
}

/** The default export of a plug-in. */
export type Plugin = (page: PluginPage) => PluginResult | void | Promise<PluginResult | void>;
