import { getDocumentProxy, getResolvedPDFJS } from 'unpdf';
import { messageOf, PageError } from '../../contracts/errors.js';
import { factOf, type ConvertedDocument, type DocumentFacts } from './converted.js';
import { columnsOf, type Column, type Piece } from './pdf-layout.js';
import { paragraphsHtml } from './pdf-paragraphs.js';
import { refuseOversizedStreams } from './pdf-streams.js';

type Pdf = Awaited<ReturnType<typeof getDocumentProxy>>;

const PAGES_NAMED = 10;

async function open(bytes: Buffer): Promise<Pdf> {
  try {
    // PDF.js takes over the memory that it is given, and writes its warnings to standard output.
    return await getDocumentProxy(new Uint8Array(bytes), { isEvalSupported: false, verbosity: 0 });
  } catch (error) {
    if ((error as Error).name !== 'PasswordException') throw error;
    throw new PageError('unsupported_type', 'the PDF file is encrypted, and needs a password');
  }
}

/** A page's text as columns in reading order. Text that is turned, as in a margin, is laid out apart and comes last. */
async function readPage(pdf: Pdf, number: number): Promise<Column[]> {
  const page = await pdf.getPage(number);
  const byQuarterTurn: Piece[][] = [[], [], [], []];
  for (const item of (await page.getTextContent()).items) {
    if (!('str' in item) || !item.str.trim()) continue;
    const [a = 1, b = 0, c = 0, d = 1, x = 0, y = 0] = item.transform as number[];
    const turn = (Math.round(Math.atan2(b, a) / (Math.PI / 2)) + 4) % 4;
    const [cos, sin] = [Math.cos((turn * Math.PI) / 2), Math.sin((turn * Math.PI) / 2)];
    const left = x * cos + y * sin;
    byQuarterTurn[turn]?.push({
      text: item.str,
      left,
      right: left + Math.abs(item.width),
      baseline: x * sin - y * cos,
      size: Math.hypot(c, d) || 1,
      isRightToLeft: item.dir === 'rtl',
    });
  }
  page.cleanup();
  return byQuarterTurn.sort((one, other) => other.length - one.length).flatMap(columnsOf);
}

async function factsOf(pdf: Pdf): Promise<DocumentFacts> {
  const { PDFDateString } = await getResolvedPDFJS();
  const { info, metadata } = await pdf.getMetadata();
  const entry = (name: string, xmpName: string): string | null =>
    factOf((info as Record<string, unknown>)[name]) ?? factOf([metadata?.get(xmpName)].flat().join(', '));
  const created = entry('CreationDate', 'xmp:createdate') ?? '';
  return {
    title: entry('Title', 'dc:title'),
    author: entry('Author', 'dc:creator'),
    description: entry('Subject', 'dc:description'),
    keywords: entry('Keywords', 'pdf:keywords'),
    language: entry('Language', 'dc:language'),
    published: (PDFDateString.toDateObject(created) ?? new Date(created)).toJSON(),
  };
}

function namePages(numbers: number[]): string {
  const more = numbers.length > PAGES_NAMED ? ` and ${numbers.length - PAGES_NAMED} more` : '';
  return `${numbers.length > 1 ? 'pages' : 'page'} ${numbers.slice(0, PAGES_NAMED).join(', ')}${more}`;
}

export async function convertPdf(bytes: Buffer): Promise<ConvertedDocument> {
  refuseOversizedStreams(bytes);
  const pdf = await open(bytes);
  try {
    const pages: Column[][] = [];
    const [empty, broken]: [number[], number[]] = [[], []];
    let damage: Error | undefined;
    for (let number = 1; number <= pdf.numPages; number++) {
      try {
        pages.push(await readPage(pdf, number));
        if (pages.at(-1)?.length === 0) empty.push(number);
      } catch (error) {
        broken.push(number);
        damage ??= error as Error;
      }
    }
    const columns = pages.flat();
    if (columns.length === 0) {
      throw (
        damage ?? new PageError('unsupported_type', 'the PDF file has no text: it is blank, or a scan that needs OCR')
      );
    }
    const warnings = [
      ...(empty.length > 0 ? [`the PDF has no text on ${namePages(empty)}: blank, or a scan that needs OCR`] : []),
      ...(broken.length > 0 ? [`the PDF is broken on ${namePages(broken)}: ${messageOf(damage)}`] : []),
    ];
    return { facts: await factsOf(pdf), bodyHtml: paragraphsHtml(columns), warnings };
  } finally {
    await pdf.destroy();
  }
}
