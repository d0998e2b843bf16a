// A public surface is a tree of named parts, each with traits such as its type or an enum's value. A later surface
// keeps an earlier one when it has every part and every trait of it.

/** The key under which a part that has parts lists its own traits. */
const TRAITS = '(is)';
const NEEDS = 'needs:';

export class Part {
  #traits = new Set();
  #parts = new Map();

  constructor(path = []) {
    this.path = path;
  }

  at(name) {
    if (!this.#parts.has(name)) this.#parts.set(name, new Part([...this.path, name]));
    return this.#parts.get(name);
  }

  is(...traits) {
    for (const trait of traits) this.#traits.add(trait);
    return this;
  }

  /** The keys that a caller has to give. Fewer is no loss; one more is. */
  needs(keys) {
    return this.is(NEEDS + keys.toSorted().join('+'));
  }

  /** A key below one of its own name is listed but not entered, which ends recursion however a schema is split up. */
  get isRepeat() {
    const name = this.path.at(-1);
    return /^\w/.test(name) && this.path.indexOf(name) < this.path.length - 1;
  }

  /** Equal subtrees come out as one object, which YAML writes once. */
  toPlain(known = new Map()) {
    const traits = [...this.#traits].sort().join(', ');
    if (this.#parts.size === 0) return traits;
    const parts = [...this.#parts].map(([name, part]) => [name, part.toPlain(known)]);
    const plain = Object.fromEntries(traits ? [[TRAITS, traits], ...parts] : parts);
    const text = JSON.stringify(plain);
    if (!known.has(text)) known.set(text, plain);
    return known.get(text);
  }
}

function unpack(plain) {
  const { [TRAITS]: traits = '', ...parts } = typeof plain === 'string' ? { [TRAITS]: plain } : plain;
  return { traits: traits.split(', ').filter(Boolean), parts };
}

const neededKeys = (trait) => trait.slice(NEEDS.length).split('+').filter(Boolean);

const keeps = (later, earlier) =>
  later === earlier ||
  (later.startsWith(NEEDS) &&
    earlier.startsWith(NEEDS) &&
    neededKeys(later).every((key) => neededKeys(earlier).includes(key)));

/** What `earlier` has and `later` lacks, a line for each. */
export function losses(earlier, later, path = []) {
  if (later === undefined) return [`${path.join(' > ')} is gone`];
  const [before, after] = [unpack(earlier), unpack(later)];
  return [
    ...before.traits
      .filter((trait) => !after.traits.some((kept) => keeps(kept, trait)))
      .map((trait) => `${path.join(' > ')} has lost ${trait}; it has ${after.traits.join(', ')}`),
    ...Object.entries(before.parts).flatMap(([name, part]) => losses(part, after.parts[name], [...path, name])),
  ];
}
