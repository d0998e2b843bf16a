const LANGUAGES =
  'de fr es it pt nl sv da nb fi pl cs sk sl hr hu ro bg ru uk sr el tr ca lt lv et is id ms he ar hi bn th de-AT';

type MonthTable = Map<string, Set<number>>;

const tables = new Map<string, MonthTable>();

/** Letter case, accents and an abbreviation's full stop vary from site to site. Hebrew joins "in" to the name. */
export function foldWord(word: string): string {
  return word
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]|[.॰׳]|^ב/g, '');
}

function buildTable(locales: string[]): MonthTable {
  const table: MonthTable = new Map();
  for (const locale of locales) {
    // With a day, some languages decline the month's name.
    for (const day of [undefined, 'numeric'] as const) {
      for (const style of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(locale, { day, month: style, timeZone: 'UTC', calendar: 'gregory' });
        for (let month = 1; month <= 12; month++) {
          const parts = format.formatToParts(Date.UTC(2000, month - 1, 15));
          const name = foldWord(parts.find(({ type }) => type === 'month')?.value ?? '');
          table.set(name, (table.get(name) ?? new Set<number>()).add(month));
        }
      }
    }
  }
  return table;
}

function tableFor(locales: string): MonthTable {
  let table = tables.get(locales);
  if (!table) tables.set(locales, (table = buildTable(locales.split(' '))));
  return table;
}

/** The months that a word may name: "listopad" is November in Polish and October in Croatian. */
export function monthsNamed(word: string, locale?: string): number[] {
  const name = foldWord(word);
  if (name === 'sept') return [9];
  const months = (locale ? tableFor(locale).get(name) : undefined) ?? tableFor('en').get(name);
  return [...(months ?? tableFor(LANGUAGES).get(name) ?? [])];
}
