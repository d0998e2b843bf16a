import { widen, type CellType } from './cell-types.js';
import type { Cell } from './flatten.js';

/** Spreadsheets stop at 16,384 columns, and are of little use long before. */
export const MAX_COLUMNS = 1000;

/** The paths seen so far, as a tree, so that `price.amount` and `price.currency` end up side by side. */
export class ColumnTree {
  readonly #children = new Map<string, ColumnTree>();
  #holds: 'nothing' | 'blanks' | 'values' = 'nothing';
  #type: CellType = 'empty';
  /** This column's place in a row, once `number` has run. */
  #index: number | undefined;
  /** Kept on the root alone. */
  #count = 0;

  /** False when the path is new and there is no room for it. */
  add(path: string[], cell: Cell): boolean {
    const known = this.#find(path);
    if (!known || known.#holds === 'nothing') {
      if (this.#count >= MAX_COLUMNS) return false;
      this.#count++;
    }
    const node = known ?? path.reduce<ColumnTree>((parent, key) => parent.#child(key), this);
    if (node.#holds !== 'values') node.#holds = cell === null ? 'blanks' : 'values';
    node.#type = widen(node.#type, cell);
    return true;
  }

  /** Gives each column its place, and lists their paths in that order. */
  number(path: string[] = [], paths: string[][] = []): string[][] {
    // A price that is missing on some pages needs no empty column beside its parts.
    if (this.#holds === 'values' || (this.#holds === 'blanks' && this.#children.size === 0)) {
      this.#index = paths.push(path) - 1;
    }
    for (const [key, child] of this.#children) child.number([...path, key], paths);
    return paths;
  }

  /** The same, with these branches of the root after all others. */
  numberEndingWith(keys: string[]): string[][] {
    for (const key of keys) {
      const child = this.#child(key);
      this.#children.delete(key);
      this.#children.set(key, child);
    }
    return this.number();
  }

  indexOf(path: string[]): number | undefined {
    const node = this.#find(path);
    return node && node.#index;
  }

  typeOf(path: string[]): CellType {
    const node = this.#find(path);
    return node ? node.#type : 'empty';
  }

  #find(path: string[]): ColumnTree | undefined {
    return path.reduce<ColumnTree | undefined>((node, key) => node && node.#children.get(key), this);
  }

  #child(key: string): ColumnTree {
    const child = this.#children.get(key) ?? new ColumnTree();
    this.#children.set(key, child);
    return child;
  }
}

/** A field goes by its own name unless that is taken, in any letter case: then `url` becomes `data.url`. */
export function nameColumns(paths: string[][], reserved: string[]): string[] {
  const taken = new Set(reserved.map((name) => name.toLowerCase()));
  return paths.map((path) => {
    const full = path.join('.');
    let name = path[0] === 'data' && path.length > 1 ? path.slice(1).join('.') : full;
    for (let nth = 1; taken.has(name.toLowerCase()); nth++) name = nth === 1 ? full : `${full}_${nth}`;
    taken.add(name.toLowerCase());
    return name;
  });
}
