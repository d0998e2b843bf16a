import { findOne, textContent } from 'domutils';
import { parseDocument } from 'htmlparser2';
import mammoth from 'mammoth';
import { PageError } from '../../contracts/errors.js';
import { unpackOfficeFile } from '../../web/office-files.js';
import { factOf, type ConvertedDocument, type DocumentFacts } from './converted.js';
import { headingRulesOf } from './docx-headings.js';

/** Word's own list styles often carry no numbering of their own. */
const STYLE_MAP = [
  "p[style-name='Title'] => h1:fresh",
  ...['', ' 2', ' 3'].flatMap((level, depth) => [
    `p[style-name='List Bullet${level}'] => ${'ul|ol > li > '.repeat(depth)}ul > li:fresh`,
    `p[style-name='List Number${level}'] => ${'ul|ol > li > '.repeat(depth)}ol > li:fresh`,
  ]),
];

/** Word marks its parts as UTF-8, but UTF-16 is allowed too. */
function textOfPart(part: Buffer | undefined): string {
  return new TextDecoder(part?.[0] === 0xff ? 'utf-16le' : 'utf-8').decode(part);
}

function factsOf(coreXml: string): DocumentFacts {
  const { children } = parseDocument(coreXml, { xmlMode: true });
  const property = (localName: string): string | null => {
    const element = findOne(({ name }) => name.split(':').at(-1) === localName, children);
    return element && factOf(textContent(element));
  };
  return {
    title: property('title'),
    author: property('creator'),
    description: property('description') ?? property('subject'),
    keywords: property('keywords'),
    language: property('language'),
    published: new Date(property('created') ?? NaN).toJSON(),
  };
}

/** Null for a zip of another kind. */
export async function convertDocx(bytes: Buffer): Promise<ConvertedDocument | null> {
  const parts = await unpackOfficeFile(bytes);
  if (![...parts.keys()].some((name) => name.startsWith('word/'))) return null;
  // Given the parts, mammoth unpacks nothing itself, so the limit on their size holds.
  const file = { exists: (name: string) => parts.has(name), read: async (name: string) => textOfPart(parts.get(name)) };
  const { value } = await mammoth.convertToHtml({ file } as unknown as { buffer: Buffer }, {
    styleMap: [...STYLE_MAP, ...headingRulesOf(textOfPart(parts.get('word/styles.xml')))],
    includeEmbeddedStyleMap: false,
    externalFileAccess: false,
    convertImage: mammoth.images.imgElement(async () => ({ src: '' })),
  });
  const bodyHtml = value.replace(/<img [^>]*>/g, '');
  if (bodyHtml !== value && !bodyHtml.replace(/<[^>]*>/g, '').trim()) {
    throw new PageError('unsupported_type', 'the DOCX file has no text, only pictures, as a scan has; it needs OCR');
  }
  return { facts: factsOf(textOfPart(parts.get('docProps/core.xml'))), bodyHtml, warnings: [] };
}
