import type { Element } from 'domhandler';
import { InputError } from '../../contracts/errors.js';
import type { SourceSpec } from '../../contracts/extraction-spec.js';
import { OutputLimitError } from '../outputs/budget.js';
import { findTable, readTableRows, type CellRow } from '../outputs/tables.js';
import type { Page } from '../page.js';
import { collapseSpace } from '../text.js';
import { splitAttribute } from './css-syntax.js';
import type { Namespaces } from './names.js';
import { compileQuery, languageOf, Value, type Language, type Query } from './query.js';

/** To JSONPath it is the texts by column, and to CSS and XPath the `tr`. */
class Row extends Value {
  constructor(
    readonly row: CellRow,
    readonly table: Element,
  ) {
    super(row.texts, row.element);
  }
}

const MAX_LISTED_COLUMNS = 20;

function rowsOf(table: Element, page: Page): Row[] {
  try {
    return readTableRows(table).map((row) => new Row(row, table));
  } catch (error) {
    if (!(error instanceof OutputLimitError)) throw error;
    page.warn(`table: ${error.message}`);
    return [];
  }
}

/** The rows of each match that is a table, or else of the first table in it. */
export async function compileTableRows(selector: string, place: string, namespaces: Namespaces): Promise<Query> {
  const language = languageOf(selector);
  const query = await compileQuery(language, selector, place, namespaces);
  if (language === 'json' || query.attr) throw InputError.at(place, 'expected a selector that finds a table');
  return {
    find(scope, page) {
      const tables = query
        .find(scope, page)
        .flatMap((match) => (match instanceof Value ? [] : (findTable(match) ?? [])));
      return [...new Set(tables)].flatMap((table) => rowsOf(table, page));
    },
  };
}

const fold = (name: string): string => collapseSpace(name).toLowerCase();

function cellOf({ row: { texts, cells } }: Row, name: string): Value | undefined {
  const column = cells.has(name) ? name : [...cells.keys()].find((known) => fold(known) === fold(name));
  return column === undefined ? undefined : new Value(texts[column], cells.get(column));
}

/**
 * A column's name, or failing that a selector for the row. A name need not be a valid selector, so none is refused;
 * one that finds nothing in the whole table is warned of.
 */
async function compileColumn(written: string, language: Language, namespaces: Namespaces): Promise<Query> {
  const selector = await compileQuery(language, written, '', namespaces).catch(() => null);
  const { selector: name, attr } =
    language === 'css' ? splitAttribute(written) : { selector: written, attr: undefined };
  const searchedTables = new WeakSet<Element>();
  return {
    attr,
    find(scope, page) {
      if (!(scope instanceof Row)) return [];
      const cell = cellOf(scope, name);
      const matches = cell ? [cell] : (selector?.find(scope, page) ?? []);
      if (matches.length > 0 || searchedTables.has(scope.table)) return matches;
      searchedTables.add(scope.table);
      if (language === 'json' || !selector?.find(scope.table, page, 1).length) {
        const columns = [...scope.row.cells.keys()].slice(0, MAX_LISTED_COLUMNS).join('", "');
        page.warn(`the table has no column "${name}"; it has "${columns}"`);
      }
      return [];
    },
  };
}

/** The queries of a field of a table's row. With no source, the field's own name is the column's. */
export function compileColumns(
  source: string | SourceSpec,
  fieldName: string,
  namespaces: Namespaces,
): Promise<Query[]> {
  const { css, xpath, json }: SourceSpec = typeof source === 'string' ? { [languageOf(source)]: source } : source;
  const language = json ? 'json' : xpath ? 'xpath' : 'css';
  const names = [json ?? xpath ?? css ?? fieldName].flat();
  return Promise.all(names.map((name) => compileColumn(name, language, namespaces)));
}
