const LANGUAGES =
  'de fr es it pt nl sv da nb fi pl cs sk sl hr hu ro bg ru uk sr el tr ca lt lv et is id ms he ar hi bn th fa de-AT';

type MonthTable = Map<string, Set<number>>;

const tables = new Map<string, MonthTable>();

/** Letter case, accents and an abbreviation's full stop vary from site to site. Hebrew joins "in" to the name, and
 * Persian is often typed with the Arabic yeh. */
export function foldWord(word: string): string {
  return word
    .toLowerCase()
    .normalize('NFD')
    .replaceAll('ي', 'ی')
    .replace(/[\u0300-\u036f\u064b-\u0655]|[.॰׳]|^ב/g, '');
}

function buildTable(locales: string[], calendar: string): MonthTable {
  const table: MonthTable = new Map();
  for (const locale of locales) {
    // With a day, some languages decline the month's name.
    for (const day of [undefined, 'numeric'] as const) {
      for (const style of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(locale, { day, month: style, timeZone: 'UTC', calendar });
        for (let month = 1; month <= 12; month++) {
          // The Persian year starts on about 21 March.
          const parts = format.formatToParts(Date.UTC(2000, month + (calendar === 'persian' ? 2 : -1), 5));
          const name = foldWord(parts.find(({ type }) => type === 'month')?.value ?? '');
          table.set(name, (table.get(name) ?? new Set<number>()).add(month));
        }
      }
    }
  }
  return table;
}

function tableFor(locales: string, calendar = 'gregory'): MonthTable {
  const key = `${calendar} ${locales}`;
  let table = tables.get(key);
  if (!table) tables.set(key, (table = buildTable(locales.split(' '), calendar)));
  return table;
}

/** The months that a word may name: "listopad" is November in Polish and October in Croatian. */
export function monthsNamed(word: string, locale?: string): number[] {
  const name = foldWord(word);
  if (name === 'sept') return [9];
  const months = (locale ? tableFor(locale).get(name) : undefined) ?? tableFor('en').get(name);
  return [...(months ?? tableFor(LANGUAGES).get(name) ?? [])];
}

export function persianMonthsNamed(word: string): number[] {
  return [...(tableFor('fa fa-AF en', 'persian').get(foldWord(word).replace(/ماه$/, '')) ?? [])];
}
