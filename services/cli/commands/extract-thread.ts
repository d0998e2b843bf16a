// Runs in a worker thread, which `longline extract` ends if one call takes too long or too much memory.
import { InputError, PageError, type Issue } from '../../../packages/contracts/errors.js';
import type { ExtractionSpec } from '../../../packages/contracts/extraction-spec.js';
import type { PluginSpec } from '../../../packages/contracts/plugin.js';
import type { Wish } from '../../../packages/contracts/suggestion.js';
import { compileExtraction, type Extractor, type PageInput } from '../../../packages/extract/index.js';
import type { PluginRunner } from '../../../packages/extract/plugin.js';
import { openRecordStream, type RecordStream } from '../../../packages/extract/stream.js';
import { includedFileReader } from '../input/included-files.js';

let spec: ExtractionSpec;
let plugin: PluginRunner | undefined;
let extractor: Extractor;
let stream: RecordStream;

const calls = {
  async compile({ plugin: named, ...given }: ExtractionSpec & { plugin?: PluginSpec }) {
    extractor = await compileExtraction((spec = given));
    plugin = named && (await import('../../../packages/extract/plugin.js')).compilePlugin(named);
  },
  /** With `includeBeside`, XInclude may take the files below that file's folder. */
  async readWhole({ includeBeside, ...input }: PageInput & { includeBeside?: string }) {
    const readInclude = includeBeside === undefined ? undefined : includedFileReader(includeBeside);
    const { page, found, failure } = extractor.read(await extractor.convert({ ...input, readInclude }));
    if (failure) throw failure;
    if (plugin && page) {
      const { length } = await plugin({ page, found }, { status: null, headers: {}, meta: {} });
      if (length > 0) found.warnings.push(`plugin: only a job fetches its requests, of which it made ${length}`);
    }
    return found;
  },
  suggest: async ({ page, wish }: { page: PageInput; wish: Wish }) =>
    (await import('../../../packages/extract/suggest/index.js')).suggest(page, wish),
  /** Gives the reason, if the document cannot be streamed. */
  async openStream(head: PageInput & { body: Uint8Array }) {
    if (plugin) return 'a plug-in needs the whole document';
    const opened = await openRecordStream(spec, head);
    if (typeof opened === 'string') return opened;
    stream = opened;
    return null;
  },
  write: (bytes: Uint8Array) => stream.write(bytes),
  end: (_: null) => stream.end(),
};

export type Calls = typeof calls;

/** An error loses its class on the way between threads, so the expected ones travel as answers. */
export type ThreadReply = { value: unknown } | { issues: Issue[] } | Pick<PageError, 'code' | 'message'>;

export default async function answer({ name, input }: { name: keyof Calls; input: never }): Promise<ThreadReply> {
  try {
    return { value: await calls[name](input) };
  } catch (error) {
    if (error instanceof InputError) return { issues: error.issues };
    if (error instanceof PageError) return { code: error.code, message: error.message };
    throw error;
  }
}
