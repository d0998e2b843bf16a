// A file is what its extension says.
import { extname } from 'node:path';
import { InputError } from '../../../packages/contracts/errors.js';
import { RESULT_FORMATS, type ResultFormat } from '../../../packages/contracts/formats.js';

/** Extensions that promise a format which is not written. Any other, such as `.txt`, promises none. */
const NOT_WRITTEN = new Set(
  `xls xlsm xlsb ods numbers tsv tab psv xml rss atom html htm xhtml md markdown mdx rst tex rtf pdf doc docx odt ppt pptx epub
  yaml yml toml sql sqlite sqlite3 db duckdb mdb dbf arrow feather avro orc pkl pickle h5 rds dta sav geojson har wacz
  gz tgz bz2 xz zst br lz4 7z rar tar png jpg jpeg gif webp svg`.split(/\s+/),
);
const OTHER_NAMES: Record<string, ResultFormat> = { jsonl: 'ndjson', pq: 'parquet' };
const BINARY: ResultFormat[] = ['xlsx', 'parquet', 'zip'];

/** Of those that the command can write: `--format`, or the extension of `-o`, which may not disagree. */
export function formatOf<Format extends ResultFormat>(
  { format, out }: { format?: Format; out?: string },
  formats: readonly Format[],
): Format {
  const extension = extname(out ?? '')
    .slice(1)
    .toLowerCase();
  const promised = RESULT_FORMATS.find((name) => name === extension || name === OTHER_NAMES[extension]);
  const named = formats.find((name) => name === promised);
  if (!named && (promised ?? NOT_WRITTEN.has(extension))) {
    const choices = formats.map((name) => `.${name}`).join(', ');
    const more =
      extension === 'md' ? '; for a Markdown file of each page, scrape with --output markdown --out-dir DIR' : '';
    throw InputError.at('-o', `this command cannot write a .${extension} file, only ${choices}${more}`);
  }
  if (named && format && named !== format) {
    throw InputError.at(
      '-o',
      `a .${extension} file cannot hold --format ${format}; name it .${format}, or leave out --format`,
    );
  }
  const chosen = format ?? named ?? ('ndjson' as Format);
  if (BINARY.includes(chosen) && (out ?? '-') === '-' && process.stdout.isTTY) {
    throw InputError.at('--format', `${chosen} cannot be shown on a terminal; add -o FILE.${chosen}`);
  }
  return chosen;
}
