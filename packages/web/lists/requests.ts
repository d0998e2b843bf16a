// Makes requests of a list's rows. What a row has beside its URL becomes its meta.
import { InputError, parseInput } from '../../contracts/errors.js';
import type { Method } from '../../contracts/request-spec.js';
import { seedSchema, type Meta, type Seed, type Template } from '../../contracts/seed-spec.js';
import { checkSeed } from '../urls/spec-seeds.js';
import { compileTemplate, holesOf } from '../urls/template.js';
import { urlKeyOf } from './json-line.js';
import type { TableLayout } from './layout.js';

export type RowRequest = Seed | { reason: string };

export interface RowReader {
  /** The template's, if the rows fill one. */
  holes?: string[];
  ofCells(cells: string[], layout: TableLayout): RowRequest;
  ofJson(item: unknown): RowRequest;
  ofUrl(url: string): RowRequest;
}

export interface ListTarget {
  template?: Template;
  request?: { method?: Method; headers?: Record<string, string> };
}

const UNKNOWN_ENCODING = {
  reason: 'it has characters in an unknown encoding; save the list as UTF-8, or name its charset',
};

/** A cell under no heading is named by its place, and a heading that comes twice by its turn. */
function rowOf(cells: string[], { headings, column }: TableLayout): Meta {
  const row = new Map<string, string>();
  for (let index = 0; index < Math.max(cells.length, headings.length); index++) {
    const [heading, cell = ''] = [headings[index], cells[index]];
    if (index === column || (!heading && !cell)) continue;
    let name = heading || `column${index + 1}`;
    for (let nth = 2; row.has(name); nth++) name = `${heading}_${nth}`;
    row.set(name, cell);
  }
  return Object.fromEntries(row);
}

const cellOf = (value: unknown): string =>
  typeof value === 'string' ? value : value === null ? '' : JSON.stringify(value);

function seedOf(url: string, meta: Meta): Seed {
  return Object.keys(meta).length > 0 ? { url, meta } : { url };
}

export function rowReaderFor({ template, request = {} }: ListTarget): RowReader {
  const fill = template && compileTemplate(template, request.headers);

  function checked(seed: RowRequest): RowRequest {
    if ('reason' in seed) return seed;
    if (seed.url.includes('\uFFFD')) return UNKNOWN_ENCODING;
    try {
      return checkSeed(Object.keys(seed).length > 1 ? parseInput(seedSchema, seed) : seed, request.method);
    } catch (error) {
      if (error instanceof InputError) return { reason: error.message };
      throw error;
    }
  }

  function filled(row: Meta): RowRequest {
    const seed = fill?.(row) ?? { reason: '' };
    return 'url' in seed && /%EF%BF%BD|\uFFFD/.test(seed.url + seed.body) ? UNKNOWN_ENCODING : checked(seed);
  }

  return {
    holes: template && holesOf(template),
    ofUrl: (url) => checked({ url }),
    ofCells(cells, layout) {
      if (fill) return filled(rowOf(cells, layout));
      const url = cells[layout.column];
      return url ? checked(seedOf(url, rowOf(cells, layout))) : { reason: `no URL in column ${layout.column + 1}` };
    },
    ofJson(item) {
      if (typeof item === 'string') return checked({ url: item });
      const row = Object(item) as Meta;
      const { url, method, body, headers, meta } = row;
      if (typeof url === 'string' && typeof meta === 'object' && meta !== null) {
        return checked({ url, method, body, headers, meta: Object.keys(meta).length > 0 ? meta : undefined } as Seed);
      }
      if (fill) return filled(row);
      const key = urlKeyOf(row);
      if (key === undefined) return { reason: 'no "url" in this record' };
      const others = Object.entries(row).flatMap(([name, value]) => (name === key ? [] : [[name, cellOf(value)]]));
      return checked(seedOf(row[key] as string, Object.fromEntries(others)));
    },
  };
}
