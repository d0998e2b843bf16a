// Makes documents to read, and reads exports with programs that share no code with the writers.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll } from '@jest/globals';
import { zipChunks } from '../../packages/export/zip.js';
import { describeWith } from './programs.js';

const scratch = mkdtempSync(join(tmpdir(), 'longline-files-'));
afterAll(() => rmSync(scratch, { recursive: true }));

export const newFolder = () => mkdtempSync(join(scratch, 'case-'));

/** Each file's bytes by its path below the folder. */
export function filesIn(folder: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(paths.sort().map((path) => [relative(folder, path), readFileSync(path)]));
}

/** Draws a line of a PDF page. `top` is its distance from the top. */
export const drawn = (text: string, left: number, top: number, size = 10) =>
  `BT /F1 ${size} Tf ${left} ${792 - top} Td (${text}) Tj ET\n`;

/** Each page is its content stream, in latin1. */
export function pdfOf(pages: string[], { trailer = '', filter = '' } = {}) {
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    `<< /Type /Pages /Kids [${pages.map((_, at) => `${4 + 2 * at} 0 R`).join(' ')}] /Count ${pages.length} >>`,
    '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>',
    ...pages.flatMap((content, at) => [
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents ${5 + 2 * at} 0 R /Resources << /Font << /F1 3 0 R >> >> >>`,
      `<< /Length ${content.length} ${filter} >>\nstream\n${content}\nendstream`,
    ]),
  ];
  let [text, table] = ['%PDF-1.4\n', `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`];
  for (const [at, object] of objects.entries()) {
    table += `${`${text.length}`.padStart(10, '0')} 00000 n \n`;
    text += `${at + 1} 0 obj\n${object}\nendobj\n`;
  }
  const end = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R ${trailer} >>\nstartxref\n${text.length}\n%%EOF\n`;
  return Buffer.from(text + table + end, 'latin1');
}

export function zipOf(parts: Record<string, string | Buffer>) {
  async function* entries() {
    for (const [name, content] of Object.entries(parts)) yield { name, content: Buffer.from(content) };
  }
  return buffer(zipChunks(entries()));
}

const FIND_READERS = 'import importlib.util as u; assert u.find_spec("openpyxl") and u.find_spec("duckdb")';
const PYTHON = ['python3.13', 'python3'].find((name) => spawnSync(name, ['-c', FIND_READERS]).status === 0);

export const describeWithReaders = describeWith('Python with openpyxl and duckdb', PYTHON !== undefined);

/** Runs Python on a file at `path`, and gives the `answer` that it sets. A date shows as its `repr`. */
export function python(script: string, bytes: Buffer = Buffer.alloc(0), name = 'file.xlsx') {
  const path = join(newFolder(), name);
  writeFileSync(path, bytes);
  const whole = `import sys, json\npath = sys.argv[1]\n${script}\nprint(json.dumps(answer, default=repr))`;
  return JSON.parse(execFileSync(PYTHON!, ['-c', whole, path], { encoding: 'utf8', maxBuffer: 2 ** 26 }));
}

export const readXlsx = (bytes: Buffer): Record<string, unknown[][]> =>
  python(
    `import openpyxl
show = lambda cell: {'formula': cell.value} if cell.data_type == 'f' else cell.value
answer = {sheet.title: [[show(cell) for cell in row] for row in sheet.rows] for sheet in openpyxl.load_workbook(path)}`,
    bytes,
  );

/** Each value as DuckDB spells it. */
export const readParquet = (bytes: Buffer): { types: Record<string, string>; rows: (string | null)[][] } =>
  python(
    `import duckdb
duckdb.sql("SET autoinstall_known_extensions = false; SET TimeZone = 'UTC'")
table = duckdb.read_parquet(path)
answer = {'types': dict(zip(table.columns, map(str, table.types))), 'rows': table.project('COLUMNS(*)::VARCHAR').fetchall()}`,
    bytes,
    'file.parquet',
  );

/** Each entry as latin1, with its checksum checked. */
export const readZip = (bytes: Buffer): Record<string, string> =>
  python(
    "import zipfile\nz = zipfile.ZipFile(path)\nanswer = {n: z.read(n).decode('latin1') for n in z.namelist()}",
    bytes,
  );
