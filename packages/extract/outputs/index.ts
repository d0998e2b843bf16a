import type { Document } from 'domhandler';
import type { OutputName } from '../../contracts/extraction-spec.js';
import { OutputLimitError } from './budget.js';
import type { OutputPage } from './page.js';

export type { OutputPage };

type Reader = (page: OutputPage) => unknown;

/** Makes a reader of one that needs a tree; `otherwise` answers for JSON and plain text. */
const fromTree =
  (read: (document: Document, page: OutputPage) => unknown, otherwise: Reader): Reader =>
  (page) =>
    page.document ? read(page.document, page) : otherwise(page);

const nothing: Reader = () => null;
const emptyList: Reader = () => [];
const source: Reader = (page) => page.text;

const LOADERS: Record<OutputName, () => Promise<Reader>> = {
  async metadata() {
    const { readMetadata } = await import('./metadata.js');
    return fromTree((document, page) => readMetadata(document, page.baseUrl), nothing);
  },
  async html() {
    const { toMarkup } = await import('./markup.js');
    return fromTree((document, page) => toMarkup(document.children, page.kind === 'xml' ? 'xml' : 'html'), source);
  },
  async xhtml() {
    const { toXhtml } = await import('./xhtml.js');
    return (page) => (page.kind === 'html' && page.document ? toXhtml(page.document) : null);
  },
  async text() {
    const { toPlainText, xmlText } = await import('./plain-text.js');
    return fromTree((document, page) => (page.kind === 'xml' ? xmlText(document) : toPlainText(document)), source);
  },
  async markdown() {
    const { toMarkdown } = await import('./markdown.js');
    return fromTree((document, page) => toMarkdown(document, page.baseUrl), source);
  },
  async article() {
    const { readArticle } = await import('./article/index.js');
    const { documentArticle } = await import('../documents/article.js');
    return fromTree(
      (document, page) =>
        page.fileFacts ? documentArticle(document, page.fileFacts, page.baseUrl) : readArticle(document, page),
      nothing,
    );
  },
  mainMarkdown: async () => fromTree((await import('./main-content.js')).readMainMarkdown, source),
  mainHtml: async () => fromTree((await import('./main-content.js')).readMainHtml, source),
  source: () => Promise.resolve(source),
  async images() {
    const { readImages } = await import('./images.js');
    return fromTree((document, page) => readImages(document, page.baseUrl), emptyList);
  },
  async product() {
    const { readProduct } = await import('./product/index.js');
    return fromTree(readProduct, nothing);
  },
  async links() {
    const { readLinks } = await import('./links.js');
    return fromTree((document, page) => readLinks(document, page.baseUrl, page.keepsRoutes), emptyList);
  },
  async comments() {
    const { readComments } = await import('./comments.js');
    return fromTree(readComments, emptyList);
  },
  async tables() {
    const { readTables } = await import('./tables.js');
    return fromTree(readTables, emptyList);
  },
  jsonld: async () => (await import('./json-ld.js')).readJsonLd,
  async microdata() {
    const { readMicrodata } = await import('./microdata.js');
    return fromTree((document, page) => readMicrodata(document, page.baseUrl), emptyList);
  },
  feed: async () => (await import('./feed/index.js')).readFeed,
  audit: async () => (await import('./audit/index.js')).auditPage,
};

/** An output past its limit is null with a warning, so that the page's other results are kept. */
function readWithinLimits(name: OutputName, read: Reader, page: OutputPage): unknown {
  try {
    return read(page);
  } catch (error) {
    if (!(error instanceof OutputLimitError)) throw error;
    page.warn(`${name}: ${error.message}`);
    return null;
  }
}

/** Imports the code of the named outputs, and no other, and returns the function that makes them from a page. */
export async function loadOutputs(
  names: readonly OutputName[],
): Promise<(page: OutputPage) => Record<string, unknown>> {
  const readers: [OutputName, Reader][] = [];
  for (const name of new Set(names)) readers.push([name, await LOADERS[name]()]);
  return (page) => Object.fromEntries(readers.map(([name, read]) => [name, readWithinLimits(name, read, page)]));
}
