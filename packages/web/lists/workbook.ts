// The cells of an .xlsx file as text. Only cells that are there take memory, however far apart they lie.
import { posix } from 'node:path';
import { setImmediate as giveWay } from 'node:timers/promises';
import { Parser } from 'htmlparser2';

type Parts = Map<string, Buffer>;
type Attributes = Record<string, string>;

interface Visitor {
  open?(name: string, attributes: Attributes): void;
  close?(name: string, text: string): void;
}

export interface SheetRow {
  number: number;
  /** Both by column, with holes. */
  texts: string[];
  links: string[];
}

export interface Sheet {
  name: string;
  rows(): AsyncIterable<SheetRow[]>;
}

const SLICE_BYTES = 64 * 1024;
const MAX_COLUMNS = 1000;
const DAY_MS = 86_400_000;
const BUILT_IN_DATE = /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

/** Pauses after each slice, so that a large part holds up nothing else. Names lose their prefixes. */
async function* walk(xml: Buffer = Buffer.alloc(0), { open, close }: Visitor): AsyncIterable<void> {
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let text = '';
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        text = '';
        open?.(local(name), attributes);
      },
      ontext: (more) => (text += more),
      onclosetag: (name) => close?.(local(name), text),
    },
    { xmlMode: true },
  );
  const decoder = new TextDecoder();
  for (let at = 0; at < xml.length; at += SLICE_BYTES) {
    parser.write(decoder.decode(xml.subarray(at, at + SLICE_BYTES), { stream: true }));
    yield await giveWay();
  }
}

async function visit(xml: Buffer | undefined, visitor: Visitor): Promise<void> {
  for await (const pause of walk(xml, visitor)) void pause;
}

async function elementsOf(xml: Buffer | undefined, wanted: string): Promise<Attributes[]> {
  const found: Attributes[] = [];
  await visit(xml, { open: (name, attributes) => name === wanted && found.push(attributes) });
  return found;
}

/** What a part refers to, as a function of the element that refers. */
async function targetsOf(parts: Parts, path: string): Promise<(element: Attributes) => string> {
  const listPath = `${posix.dirname(path)}/_rels/${posix.basename(path)}.rels`;
  const targets = new Map(
    (await elementsOf(parts.get(listPath), 'Relationship')).map(({ Id, Target }) => [Id, Target]),
  );
  return (element) => targets.get(Object.entries(element).find(([name]) => name.endsWith(':id'))?.[1]) ?? '';
}

const unescape = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

async function sharedStringsOf(parts: Parts): Promise<string[]> {
  const strings: string[] = [];
  let runs: string[] = [];
  await visit(parts.get('xl/sharedStrings.xml'), {
    close(name, text) {
      if (name === 't') runs.push(text);
      // A guide to pronunciation is no part of the text.
      else if (name === 'rPh') runs.pop();
      else if (name === 'si') [strings[strings.length], runs] = [unescape(runs.join('')), []];
    },
  });
  return strings;
}

/** Spells a number as its style shows it, where that changes the meaning: a date, or a code with leading zeros. */
async function numberSpeller(parts: Parts, firstDay: string): Promise<(value: number, style: number) => string> {
  const codes = new Map<string | undefined, string | undefined>();
  const formats: { isDate: boolean; digits: number }[] = [];
  await visit(parts.get('xl/styles.xml'), {
    open(name, { numFmtId = '', formatCode }) {
      if (name === 'numFmt') codes.set(numFmtId, formatCode?.slice(0, 255));
      if (name === 'cellXfs') formats.length = 0;
      if (name !== 'xf') return;
      const code = codes.get(numFmtId)?.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '');
      const isDate = code === undefined ? BUILT_IN_DATE.test(numFmtId) : /[dyh]/i.test(code);
      formats.push({ isDate, digits: /^0+$/.exec(code ?? '')?.[0].length ?? 0 });
    },
  });
  return (value, style) => {
    const { isDate = false, digits = 0 } = formats[style] ?? {};
    const time: string | null = isDate ? new Date(Date.parse(firstDay) + Math.round(value * DAY_MS)).toJSON() : null;
    if (time) return time.replace(/(?:T00:00:00|)\.000Z$|Z$/, '').slice(value < 1 ? 11 : 0) || '00:00:00';
    // A spreadsheet shows 15 digits, which hides the error of a sum such as 0.1 + 0.2.
    if (!Number.isSafeInteger(value)) return `${Number(value.toPrecision(15))}`;
    return `${value}`.padStart(value < 0 ? 0 : digits, '0');
  };
}

const columnOf = (place: string): number =>
  [...place.replace(/\d.*/, '')].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;

type CellReader = (cell: Attributes, value: string) => string;

async function* rowsOf(parts: Parts, path: string, readCell: CellReader): AsyncIterable<SheetRow[]> {
  const xml = parts.get(path);
  const targetOf = await targetsOf(parts, path);
  const linksAt = xml?.indexOf('hyperlinks>') ?? -1;
  const linked = linksAt < 0 ? [] : await elementsOf(xml?.subarray(linksAt), 'hyperlink');
  const links = new Map(linked.map((link) => [link.ref, targetOf(link)]));
  const done: SheetRow[] = [];
  let row: SheetRow = { number: 0, texts: [], links: [] };
  let [cell, column, value, link]: [Attributes, number, string, string | undefined] = [{}, -1, '', undefined];
  const slices = walk(xml, {
    open(name, attributes) {
      if (name === 'row')
        [row, column] = [{ number: Number(attributes.r) || row.number + 1, texts: [], links: [] }, -1];
      if (name !== 'c') return;
      [cell, value, link] = [attributes, '', links.get(attributes.r)];
      column = attributes.r ? columnOf(attributes.r) : column + 1;
    },
    close(name, text) {
      if (name === 'v' || name === 't') value += text;
      else if (name === 'f') link ??= /^HYPERLINK\("([^"]+)"\s*[,)]/i.exec(text)?.[1];
      else if (name === 'row' && row.texts.length > 0) done.push(row);
      if (name !== 'c' || !(value || link) || !(column >= 0 && column < MAX_COLUMNS)) return;
      row.texts[column] = value && readCell(cell, value);
      if (link) row.links[column] = link;
    },
  });
  for await (const pause of slices) yield (void pause, done.splice(0));
}

/** The sheets that are not hidden, in order. */
export async function sheetsOf(parts: Parts): Promise<Sheet[]> {
  const path = 'xl/workbook.xml';
  const [{ date1904 = '' } = {}] = await elementsOf(parts.get(path), 'workbookPr');
  const spell = await numberSpeller(parts, /^(?:1|true)$/.test(date1904) ? '1904-01-01' : '1899-12-30');
  const [strings, targetOf] = [await sharedStringsOf(parts), await targetsOf(parts, path)];
  const readCell: CellReader = ({ t: type = 'n', s: style = '0' }, value) => {
    if (type === 's') return strings[Number(value)] ?? '';
    if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    return type === 'n' ? spell(Number(value), Number(style)) : unescape(value);
  };
  return (await elementsOf(parts.get(path), 'sheet'))
    .filter(({ state = 'visible' }) => state === 'visible')
    .map((sheet) => ({
      name: sheet.name ?? '',
      rows: () => rowsOf(parts, posix.resolve('/xl', targetOf(sheet)).slice(1), readCell),
    }));
}
