// Says in plain words why a value does not fit its schema. The value itself is never quoted, since it may be a secret.
import type { z } from 'zod';
import { didYouMean } from './nearest.js';

type Schema = z.core.$ZodType;

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'keys with values',
  record: 'keys with values',
  null: 'an empty value',
};
const UNITS: Record<string, string> = { string: 'character', array: 'item' };
/** How far down a misplaced key is looked for. */
const MAX_HOME_DEPTH = 2;

const typeOf = (value: unknown): string => (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);

function oneOf(values: readonly unknown[], input: unknown): string {
  const choices = values.map((value) => JSON.stringify(value)).join(', ');
  return `expected ${values.length > 1 ? 'one of ' : ''}${choices}${didYouMean(input, values.map(String))}`;
}

function bound(side: string, limit: number | bigint, origin: string): string {
  const unit = UNITS[origin];
  return unit ? `must have ${side} ${limit} ${unit}${limit === 1 ? '' : 's'}` : `must be ${side} ${limit}`;
}

/** Without quotes, YAML reads the selector `#id` as a comment, and `[href]` as a list. */
export const selectorFault =
  (message: string) =>
  ({ input }: { input?: unknown }): string => {
    const start = input === null ? '#' : Array.isArray(input) && input.length === 1 ? '[' : undefined;
    return start ? `${message}; in YAML, a selector that starts with ${start} needs quotes` : message;
  };

/** A Zod error map. A schema's own message goes before it. */
export function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type': {
      const [wanted, found] = [issue.expected, typeOf(issue.input)].map((type) => TYPE_WORDS[type] ?? type);
      if (issue.input === undefined) return `is missing; it takes ${wanted}`;
      if (issue.expected === 'string' && /number|boolean/.test(typeof issue.input))
        return 'expected text: put it in quotes';
      return issue.expected === 'int' ? `expected ${wanted}` : `expected ${wanted}, not ${found}`;
    }
    case 'invalid_value':
      return oneOf(issue.values, issue.input);
    case 'invalid_union': {
      const { discriminator, options, input } = issue;
      return discriminator && Array.isArray(options) ? oneOf(options, Object(input)[`${discriminator}`]) : undefined;
    }
    case 'too_small':
      if (issue.minimum === 1 && UNITS[issue.origin]) return 'must not be empty';
      return bound(issue.inclusive ? 'at least' : 'over', issue.minimum, issue.origin);
    case 'too_big':
      return bound(issue.inclusive ? 'at most' : 'under', issue.maximum, issue.origin);
    case 'invalid_format':
      return issue.format === 'url' ? 'expected a whole URL, such as https://example.com/' : undefined;
    default:
      return undefined;
  }
}

/** The objects, records and lists that a schema can stand for, without what wraps them. */
function formsOf(schema: Schema): z.core.$ZodTypes['_zod']['def'][] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if ('innerType' in def) return formsOf(def.innerType);
  if (def.type === 'lazy') return formsOf(def.getter());
  if (def.type === 'pipe') return [def.in, def.out].flatMap(formsOf);
  return def.type === 'union' ? def.options.flatMap(formsOf) : [def];
}

const entriesOf = (schema: Schema): [string, Schema][] =>
  formsOf(schema).flatMap((form) => (form.type === 'object' ? Object.entries(form.shape) : []));

function schemasAt(schemas: Schema[], [key, ...rest]: PropertyKey[]): Schema[] {
  if (key === undefined) return schemas;
  const inner = schemas.flatMap(formsOf).flatMap((form): Schema[] => {
    if (form.type === 'object') return Object.hasOwn(form.shape, key) ? [form.shape[key as string] as Schema] : [];
    return form.type === 'record' ? [form.valueType] : form.type === 'array' ? [form.element] : [];
  });
  return schemasAt(inner, rest);
}

/** The shortest paths at which a schema has this key. */
function homesOf(root: Schema, key: string): string[] {
  let level = entriesOf(root);
  for (let depth = 0; depth < MAX_HOME_DEPTH; depth++) {
    const homes = level.map(([path]) => path).filter((path) => `.${path}`.endsWith(`.${key}`));
    if (homes.length > 0) return [...new Set(homes)];
    level = level.flatMap(([path, schema]) =>
      entriesOf(schema).map(([name, inner]): [string, Schema] => [`${path}.${name}`, inner]),
    );
  }
  return [];
}

/** What is wrong with a key of the object at `path`: a slip of the pen, or of the indentation. */
export function unknownKeyMessage(root: Schema, path: PropertyKey[], key: string): string {
  const known = [...new Set(schemasAt([root], path).flatMap((schema) => entriesOf(schema).map(([name]) => name)))];
  if (known.includes(key)) return 'does not go with the keys beside it';
  // Further down, a key that is known elsewhere is more likely another tool's word than a misplaced one.
  const homes = path.length > 1 ? [] : homesOf(root, key);
  const places = homes.map((home) => (home === key ? `"${key}" at the top level` : `"${home}"`)).join(' or ');
  const choices = known.length > 0 ? `; the keys here are ${known.join(', ')}` : '';
  return `unknown key${didYouMean(key, known) || (places ? `; did you mean ${places}?` : choices)}`;
}
