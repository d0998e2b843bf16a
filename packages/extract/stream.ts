import { TextDecoder } from '@exodus/bytes/encoding.js';
import type { AnyNode, ParentNode } from 'domhandler';
import type { ExtractionSpec, FieldsSpec } from '../contracts/extraction-spec.js';
import { decodeBody } from '../web/charsets/decode.js';
import type { Fill, Tally } from './fields.js';
import { Page, type PageInput } from './page.js';
import { compileRules, noteNoItems, type Rule } from './rules.js';
import { namespacesOf, type Namespaces } from './select/names.js';
import { compileSource, type Query } from './select/query.js';
import { sniffKind } from './sniff.js';
import { setChildren } from './tree.js';
import { XmlReader } from './xml/parse.js';

const TAG_END = 0x3e;

/** Reads the records of an XML document that comes in pieces, keeping only the record in hand. */
export class RecordStream {
  private readonly reader = new XmlReader({ warn: (message) => this.tally.page.warn(message) });
  private readonly decoder: InstanceType<typeof TextDecoder>;
  private readonly tally: Tally;
  private count = 0;

  constructor(
    private readonly rule: Rule,
    private readonly each: Query,
    { url, fetchedAt }: PageInput,
    encoding: string,
  ) {
    this.decoder = new TextDecoder(encoding);
    this.tally = { page: new Page('xml', '', url, encoding, this.reader.document), fill: new Map() };
    this.tally.page.fetchedAt = fetchedAt;
  }

  /** The records that these bytes complete. Throws a PageError as `Extractor.run` does. */
  write(bytes: Uint8Array): unknown[] {
    const text = this.decoder.decode(bytes, { stream: true });
    this.tally.page.warnOfLostCharacters(text);
    this.reader.write(text);
    return this.takeRecords();
  }

  end(): { records: unknown[]; warnings: string[]; fill: Fill } {
    this.reader.write(this.decoder.decode());
    this.reader.end();
    const records = this.takeRecords();
    if (this.count === 0) noteNoItems(this.rule, this.tally);
    return { records, warnings: [...this.tally.page.warnings], fill: Object.fromEntries(this.tally.fill) };
  }

  /** Reads the matches that are complete, then drops all that is complete but for the content of an open match. */
  private takeRecords(): unknown[] {
    const { page } = this.tally;
    const open: AnyNode[] = this.reader.openNodes;
    page.noteChange();
    const matches = this.each.find(page.document, page) as AnyNode[];
    const unfinished = matches.find((match) => open.includes(match));
    const records = matches
      .slice(0, unfinished && matches.indexOf(unfinished))
      .flatMap((match) => this.rule.readItem(match, { ...this.tally, itemNumber: ++this.count }));
    for (const [depth, node] of open.entries()) {
      if (node === unfinished) break;
      setChildren(node as ParentNode, open.slice(depth + 1, depth + 2));
    }
    return records;
  }
}

async function findFieldThatLooksOut(fields: FieldsSpec, namespaces: Namespaces): Promise<string | undefined> {
  for (const [name, field] of Object.entries(fields)) {
    const queries = await compileSource(field, name, namespaces);
    const inner = typeof field === 'object' && field.fields && (await findFieldThatLooksOut(field.fields, namespaces));
    if (inner || !queries.every(({ isLocal }) => isLocal)) return name;
  }
  return undefined;
}

/**
 * A stream that gives the records that reading the whole document would, or the reason why there can be none.
 * `head.body` is the start of the document, which is only looked at.
 */
export async function openRecordStream(
  spec: ExtractionSpec,
  head: PageInput & { body: Uint8Array },
): Promise<RecordStream | string> {
  const namespaces = namespacesOf(spec.xml);
  if (sniffKind(head.body, head.contentType, namespaces.size > 0) !== 'xml') return 'it is not XML';
  if (spec.prepare?.length || spec.outputs?.length || spec.xml?.dtd || spec.xml?.xsd || spec.xml?.includes) {
    return '"prepare", "outputs", XInclude and validation need the whole document';
  }
  const rules = await compileRules(spec.extract, namespaces);
  const index = rules.findIndex(({ fits }) => fits(head.url));
  const [rule, written] = [rules[index], [spec.extract].flat()[index]];
  const [each, fallback] = rule?.each ?? [];
  if (!rule || !written || !each?.isSimplePath || fallback) return '"each" is not one simple path';
  if (rule.detail) return 'only a job fetches detail pages';
  const field = await findFieldThatLooksOut(written.fields ?? {}, namespaces);
  if (field !== undefined) return `the field "${field}" looks outside its record`;

  // Half a character at the end of the sample would count against UTF-8.
  const sample = head.body.subarray(0, head.body.lastIndexOf(TAG_END) + 1);
  const { encoding } = decodeBody(sample, { contentType: head.contentType, kind: 'xml', override: head.encoding });
  return new RecordStream(rule, each, head, encoding);
}
