// A job's results as rows, in answers of a bounded size.
import type { LonglineClient, Result } from '../../../packages/sdk/client.js';
import { ANSWER_CHARS, partOf } from './tool.js';

const RESULTS_PER_READ = 50;

/** The server's cursor, the rows to pass over after it, and the characters to pass over in the next row. */
export const CURSOR_PATTERN = /^\d{1,15}\.\d{1,9}\.\d{1,9}$/;

export interface RowsPart {
  rows: object[];
  /** A piece of the JSON of a row that no answer could hold. */
  partOfRow?: string;
  cursor: string;
  hasMore: boolean;
}

function rowsOf({ url, data, outputs, meta, error, warnings }: Result): object[] {
  const ofPage = {
    ...outputs,
    ...(Object.keys(meta ?? {}).length > 0 && { _meta: meta }),
    ...(warnings.length > 0 && { _warnings: warnings }),
    ...(error && { _error: error.message }),
  };
  const records = [data ?? []].flat().map((record: unknown) => {
    const isRecord = typeof record === 'object' && record !== null && !Array.isArray(record);
    return isRecord ? record : { value: record };
  });
  const [only = {}] = records;
  if (!Array.isArray(data) && !Object.keys(only).some((name) => name in ofPage)) {
    return [{ ...only, ...ofPage, _page: url }];
  }
  return [...records, ...(Object.keys(ofPage).length > 0 ? [ofPage] : [])].map((row) => ({ ...row, _page: url }));
}

export async function readRows(
  client: LonglineClient,
  { id, cursor = '0.0.0', limit }: { id: string; cursor?: string; limit: number },
  signal: AbortSignal,
): Promise<RowsPart> {
  let [after = 0, skip = 0, offset = 0] = cursor.split('.').map(Number);
  const rows: object[] = [];
  const end = (hasMore: boolean): RowsPart => ({ rows, cursor: `${after}.${skip}.${offset}`, hasMore });
  for (let room = ANSWER_CHARS; ;) {
    const query = { cursor: after > 0 ? String(after) : undefined, limit: RESULTS_PER_READ, signal };
    const { results, nextCursor } = await client.resultsPage(id, query);
    const stored = results.flatMap(rowsOf);
    for (const row of stored.slice(skip)) {
      const json = JSON.stringify(row);
      if (rows.length > 0 && (json.length > room || rows.length === limit)) return end(true);
      if (json.length > room) {
        const partOfRow = partOf(json, offset);
        offset += partOfRow.length;
        if (offset >= json.length) [skip, offset] = [skip + 1, 0];
        return { ...end(skip < stored.length || nextCursor !== null), partOfRow };
      }
      rows.push(row);
      room -= json.length + 1;
      skip += 1;
    }
    if (nextCursor === null) return end(false);
    [after, skip] = [Number(nextCursor), Math.max(skip - stored.length, 0)];
  }
}
