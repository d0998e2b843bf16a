// Selectors for a list's records and for its columns, chosen by trying them on the page.
import type { Cells } from './columns.js';
import type { List } from './lists.js';
import { contains, type Box } from '../outline/index.js';
import { selectorsFor, tagSelector, type Select, type Selector } from './selectors.js';

/** The first selector that is as right as can be, or else the one that is most right. */
function bestOf(selectors: Selector[], rightnessOf: (css: string) => number): string {
  let best = { css: '', rightness: -Infinity };
  for (const { css } of selectors) {
    const rightness = rightnessOf(css);
    if (rightness > best.rightness) best = { css, rightness };
    if (rightness >= 1) break;
  }
  return best.css;
}

export function recordSelector({ members }: List, select: Select): string {
  const wanted = new Set(members.map(({ element }) => element));
  const typical = members[members.length >> 1]!;
  const shared = typical.markers.filter(({ css }) =>
    members.every(({ markers }) => markers.some((marker) => marker.css === css)),
  );
  const isUsable = (marker: Box['markers'][number]): boolean =>
    shared.includes(marker) || !typical.markers.includes(marker);
  const named = selectorsFor(typical, null, isUsable).filter(({ css }) => !/:nth-of-type\(\d+\)$/.test(css));
  const inner = typical.children[0]?.markers.slice(0, 3) ?? [];
  const qualifiers = ['', ...shared.slice(0, 2).map(({ css }) => css), ...inner.map(({ css }) => `:has(> ${css})`)];
  const underParent = selectorsFor(typical.parent!, null).flatMap(({ css, cost }) =>
    qualifiers.map((own) => ({
      css: `${css} > ${tagSelector(typical)}${own}`,
      cost: cost + (own.startsWith(':') ? 3 : 1.5),
    })),
  );
  // A bare tag may match the records alone here, but would hardly do so on the next page.
  const costOf = ({ css, cost }: Selector): number => cost + (/^(?:li|div|a|p|span|tr)$/.test(css) ? 3 : 0);
  return bestOf(
    [...named, ...underParent].sort((a, b) => costOf(a) - costOf(b)),
    (css) => {
      const found = select(css);
      return (2 * found.filter((element) => wanted.has(element)).length) / (found.length + wanted.size);
    },
  );
}

function selectorsInRecord(cell: Box, record: Box, trail: Box[]): Selector[] {
  const place = trail.findIndex((sibling) => contains(sibling, cell));
  if (place < 0) return selectorsFor(cell, record);
  const sibling = trail[place]!;
  const start = `:scope${trail.slice(0, place + 1).reduce((path, step) => `${path} + ${tagSelector(step)}`, '')}`;
  if (sibling === cell) return [{ css: start, cost: 0 }];
  return selectorsFor(cell, sibling).map(({ css, cost }) => ({ css: `${start} ${css.replace(':scope ', '')}`, cost }));
}

/** Undefined where the cells are the records themselves. */
export function cellSelector({ records, trails }: List, cells: Cells, select: Select): string | undefined {
  const places = cells.flatMap((cell, place) => (cell ? [place] : []));
  const typical = places[places.length >> 1]!;
  if (cells[typical] === records[typical]) return undefined;
  const others = new Set(cells.flatMap((cell) => cell?.markers.map(({ css }) => css) ?? []));
  return bestOf(selectorsInRecord(cells[typical]!, records[typical]!, trails[typical]!), (css) => {
    const right = records.filter((record, place) => {
      const [found] = select(css, record.element, 1);
      // A record that is built a little differently has no cell, yet the same name finds its value.
      return cells[place] ? found === cells[place].element : !found || others.has(css);
    });
    return right.length / records.length;
  });
}
