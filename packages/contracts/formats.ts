// The files in which a job's results can be had.
import type { JobSettings } from './job-spec.js';
import type { Result } from './job.js';

export const MEDIA_TYPES = {
  ndjson: 'application/x-ndjson',
  json: 'application/json',
  csv: 'text/csv',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  parquet: 'application/vnd.apache.parquet',
  warc: 'application/warc',
  zip: 'application/zip',
};

export type ResultFormat = keyof typeof MEDIA_TYPES;

/** Those that hold rows, and so can hold the records alone. */
export const ROW_FORMATS = ['ndjson', 'json', 'csv', 'xlsx', 'parquet'] as const;
export const RESULT_FORMATS = [...ROW_FORMATS, 'warc', 'zip'] as const;

/** The file, beside the hosts' folders, that maps URLs to names. */
export const INDEX_NAME = 'index.csv';

/** Whether a job's folder has something to hold other than its kept bodies. */
export function makesFiles({ download, outputs = [] }: Pick<JobSettings, 'download' | 'outputs'>): boolean {
  return (
    Boolean(download?.length) || outputs.some((name) => ['mainMarkdown', 'article', 'markdown', 'text'].includes(name))
  );
}

/** The extracted records alone, with nothing about their pages. In a job that makes none, outputs stand for them. */
export async function* itemsOf(
  results: AsyncIterable<Result>,
  spec: { extract?: unknown; plugin?: unknown },
): AsyncIterable<unknown> {
  for await (const { url, data, outputs } of results) {
    // A detail page that failed still has its list's fields.
    if (spec.extract ?? spec.plugin) yield* Array.isArray(data) ? data : data === null ? [] : [data];
    else if (Object.keys(outputs).length > 0) yield { url, ...outputs };
  }
}
