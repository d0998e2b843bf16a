import type { OutputName } from '../../contracts/extraction-spec.js';
import type { PageInput } from '../page.js';
import { htmlPageOf } from './converted.js';
import { convertDocument } from './index.js';

const DOCUMENT_OUTPUTS: OutputName[] = ['text', 'markdown', 'metadata', 'article'];

/** Gives a PDF or DOCX file as an HTML page, if one of the outputs is for such files, and any other body as it is. */
export async function withDocumentAsHtml(input: PageInput, outputs: OutputName[] = []): Promise<PageInput> {
  const converted = outputs.some((name) => DOCUMENT_OUTPUTS.includes(name)) && (await convertDocument(input.body));
  if (!converted) return input;
  const { facts, warnings } = converted;
  return { ...input, body: htmlPageOf(converted), contentType: 'text/html', converted: { facts, warnings } };
}
