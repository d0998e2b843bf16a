/** A key, or keys and indexes in a row: `id`, `author.name`, `tags[0]`. */
const KEY_STEP = /\.[\p{L}\p{M}\p{N}_-]+|\[\d+\]/guy;

export function memberOf(value: unknown, key: string): unknown {
  const hasKey = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return hasKey ? (value as Record<string, unknown>)[key] : undefined;
}

export const isKeyPath = (name: string): boolean => `.${name}`.replace(KEY_STEP, '') === '';

/** Reads what a bare name means in JSON: the key of that very name, or else the path that it spells. */
export function compileKey(name: string): (json: unknown) => unknown {
  const path = isKeyPath(name) ? name.split(/[.[\]]+/).filter(Boolean) : [name];
  return (json) => {
    const own = memberOf(json, name);
    return own === undefined ? path.reduce(memberOf, json) : own;
  };
}
