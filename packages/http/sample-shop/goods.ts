// What the sample shop sells.
const MAKES = ['Harbour', 'Northwater', 'Kelp & Co', 'Skerry'];
const WARES: [name: string, pence: number][] = [
  ['Circle Hooks', 449],
  ['Braided Line', 1895],
  ['Marker Buoy', 2750],
  ['Bait Knife', 1220],
  ['Oilskin Jacket', 13_900],
  ['Brass Swivels', 675],
  ['Deck Lantern', 4499],
  ['Fish Crate', 1560],
  ['Line Hauler', 124_900],
];

export interface Product {
  id: number;
  sku: string;
  make: string;
  name: string;
  pence: number;
  stock: number;
}

export const PRODUCTS: Product[] = MAKES.flatMap((make, row) =>
  WARES.map(([ware, pence], column) => {
    const id = row * WARES.length + column + 1;
    return {
      id,
      sku: `CH-${`${id}`.padStart(3, '0')}`,
      make,
      name: `${make} ${ware}`,
      pence: Math.round(pence * (1 + row / 10)),
      stock: (row * 7 + column * 5) % 23,
    };
  }),
);

export const pounds = (pence: number): string =>
  (pence / 100).toLocaleString('en-GB', { style: 'currency', currency: 'GBP' });

/** Pages count from 1. One that is out of range, or no number, is empty. */
export function pageOf(number: number, size: number): { shown: Product[]; hasMore: boolean } {
  const shown = Number.isInteger(number) && number > 0 ? PRODUCTS.slice((number - 1) * size, number * size) : [];
  return { shown, hasMore: shown.length > 0 && number * size < PRODUCTS.length };
}
