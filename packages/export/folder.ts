// A job's results as files at HOST/PATH.
import { stringify } from 'csv-stringify/sync';
import { INDEX_NAME } from '../contracts/formats.js';
import type { Result } from '../contracts/job.js';
import type { KeptPage } from '../contracts/kept-page.js';
import { unpackBody } from '../web/content-coding.js';
import { FileNames, type Extension } from './file-names.js';
import type { ZipEntry } from './zip.js';

const EXTENSIONS: [RegExp, string][] = [
  [/html/, '.html'],
  [/pdf/, '.pdf'],
  [/wordprocessingml/, '.docx'],
  [/spreadsheetml/, '.xlsx'],
  [/jpeg/, '.jpg'],
  [/text\/plain/, '.txt'],
];

/** For a URL that has none, so that the file opens with a click. */
function extensionOf(contentType: string | null): string {
  const type = contentType ?? '';
  const subtype = /\b(?:png|gif|webp|avif|svg|json|xml|csv|zip|mp4)\b/.exec(type)?.[0];
  return EXTENSIONS.find(([pattern]) => pattern.test(type))?.[1] ?? (subtype ? `.${subtype}` : '');
}

function textFilesOf({ outputs }: Result): [extension: string, text: string][] {
  const article = (outputs.article as { markdown?: string } | null | undefined)?.markdown;
  const markdown = outputs.mainMarkdown ?? (article || (outputs.markdown ?? article));
  return Object.entries({ '.md': markdown, '.txt': outputs.text }).filter(
    (file): file is [string, string] => typeof file[1] === 'string',
  );
}

/** A result's own bytes, where they are wanted, or else its outputs. */
export interface FolderPage {
  result: Result;
  kept?: KeptPage;
}

/** The index comes last, and only if some file cannot be found by its URL. */
export async function* folderEntries(pages: AsyncIterable<FolderPage>): AsyncIterable<ZipEntry> {
  const names = new FileNames(INDEX_NAME);
  const index = [['url', 'file']];
  for await (const { result, kept } of pages) {
    const entry = (extension: Extension, content: Buffer): ZipEntry => {
      const name = names.claim(result.url, extension);
      index.push([result.url, name]);
      return { name, content };
    };
    if (kept) {
      const body = unpackBody(Buffer.from(kept.content.base64, 'base64'), kept.content.coding);
      yield entry({ fallback: extensionOf(result.contentType) }, body);
      continue;
    }
    for (const [replace, text] of textFilesOf(result)) {
      yield entry({ replace }, Buffer.from(text && !text.endsWith('\n') ? `${text}\n` : text));
    }
  }
  if (names.hasAltered) yield { name: INDEX_NAME, content: Buffer.from(stringify(index)) };
}
