// The package's root. Whatever it exports is public, and has to keep working.
import type * as Extraction from '../extract/index.js';

export { LonglineClient, LonglineError } from './client.js';
export type {
  ClientOptions,
  ExtractRequest,
  HostInfo,
  Job,
  JobEvent,
  JobSpecInput,
  JobState,
  Outcome,
  Result,
  ScrapeSpec,
  Stats,
  UrlListReport,
  WorkerInfo,
} from './client.js';
export type { CallOptions } from './connection.js';
export type { Plugin, PluginPage, PluginResult } from '../contracts/plugin.js';
export type { ExtractionSpec } from '../contracts/extraction-spec.js';
export type { Suggestion, SuggestSpec } from '../contracts/suggestion.js';
export type { Extracted } from '../extract/index.js';

/** Reads one document by a spec, in this process. The parsers load at the first call, so a client does without. */
export const extract: typeof Extraction.extract = async (...args) =>
  (await import('../extract/index.js')).extract(...args);
