// node test/e2e/release/surface.js BUILT_CHECKOUT
// Prints a build's public surface. surface.yaml is what it prints for the release, and is never edited by hand.
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { stringify } from 'yaml';
import { openCheckout, until } from './checkout.js';
import { describeExports } from './surface-exports.js';
import { Part } from './surface-tree.js';

const SETTING_NAME = /\b(?:(?:LONGLINE|METRICS)_[A-Z_]+|DATABASE_URL|REDIS_URL|LOG_LEVEL|HOST|PORT)\b/g;

function describeRoutes(root, api) {
  const resolve = (node) =>
    node.$ref
      ?.split('/')
      .slice(1)
      .reduce((parent, key) => parent[key], api) ?? node;

  function describeSchema(part, reference, isInput, outer = []) {
    const schema = resolve(reference);
    if (typeof schema !== 'object' || outer.includes(schema)) return;
    const within = (inner, member) => describeSchema(inner, member, isInput, [...outer, schema]);
    const { type = [], properties = {}, required = [], items, additionalProperties } = schema;
    for (const member of schema.anyOf ?? schema.oneOf ?? schema.allOf ?? []) within(part, member);
    part.is(...[type].flat().map((name) => (name === 'integer' ? 'number' : name)));
    part.is(...(schema.enum ?? ('const' in schema ? [schema.const] : [])).map((value) => JSON.stringify(value)));
    if (isInput && type === 'object') part.needs(required);
    if (items) within(part.at('[]'), items);
    if (additionalProperties) within(part.at('*'), additionalProperties);
    for (const [name, property] of Object.entries(properties)) {
      const child = part.at(name);
      if (!isInput && required.includes(name)) child.is('always');
      if (!child.isRepeat) describeSchema(child, property, isInput);
    }
  }

  function describeContent(part, message, isInput) {
    for (const [type, { schema }] of Object.entries(resolve(message).content ?? {})) {
      describeSchema(part.at(type), schema, isInput);
    }
  }

  for (const [route, methods] of Object.entries(api.paths)) {
    for (const [method, { operationId, parameters = [], requestBody, responses }] of Object.entries(methods)) {
      const part = root.at(`${method.toUpperCase()} ${route}`).is(operationId);
      part.needs(parameters.filter(({ required }) => required).map(({ name }) => name));
      for (const { in: place, name, schema } of parameters) describeSchema(part.at(`${place} ${name}`), schema, true);
      if (requestBody) describeContent(part.at('(body)'), requestBody, true);
      for (const [status, answer] of Object.entries(responses)) describeContent(part.at(`(${status})`), answer, false);
    }
  }
}

function describeMetrics(root, page) {
  for (const [, name, type] of page.matchAll(/^# TYPE ((?:longline|process)_\S+) (\S+)/gm)) root.at(name).is(type);
  for (const [, name, labels] of page.matchAll(/^(longline_\w+)\{(.*)\}/gm)) {
    for (const [, label] of labels.matchAll(/(\w+)="/g)) root.at(name).at(label);
  }
}

async function describeCommand(part, checkout, words = []) {
  const help = (await checkout.run([...words, '--help'])).replace(/\n {3,}/g, ' ');
  const choicesIn = (text) => /\(choices: (.*?)\)/.exec(text)?.[1].match(/"[^"]*"/g) ?? [];
  for (const [line, short, flag, value] of help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( [<[])?.*/gm)) {
    part.at(flag).is(value ? 'takes a value' : 'switch', ...(short ? [short] : []), ...choicesIn(line));
  }
  const usage = /^Usage: .*/m.exec(help)[0];
  const operands = usage.match(/[<[](?!options|command)\S+/g) ?? [];
  part.needs(operands.flatMap((operand, index) => (operand.startsWith('<') ? `argument ${index + 1}` : [])));
  for (const [index, operand] of operands.entries()) {
    const line = help.split('\n').find((text) => text.startsWith(`  ${/[\w-]+/.exec(operand)[0]}  `)) ?? '';
    part.at(`argument ${index + 1}`).is(...(operand.includes('...') ? ['repeats'] : []), ...choicesIn(line));
  }
  if (!usage.includes('[command]')) return;
  for (const [, names] of help.matchAll(/^ {2}(?!longline |help )([a-z][\w|-]*) [ <[]/gm)) {
    for (const name of names.split('|')) await describeCommand(part.at(name), checkout, [...words, name]);
  }
}

/** A setting is a variable that the docs and the build both name. */
function describeSettings(root, { fileAt }) {
  const namesIn = (folder, extension) =>
    new Set(
      readdirSync(fileAt(folder), { recursive: true })
        .filter((file) => file.endsWith(extension))
        .flatMap((file) => readFileSync(fileAt(path.join(folder, file)), 'utf8').match(SETTING_NAME) ?? []),
    );
  const built = namesIn('dist', '.js');
  for (const name of [...namesIn('docs', '.md')].sort()) if (built.has(name)) root.at(name);
}

async function describeServer(root, checkout) {
  const dataDir = mkdtempSync(path.join(tmpdir(), 'longline-surface-'));
  chmodSync(dataDir, 0o755);
  const server = await checkout.serve(['up'], { LONGLINE_DATA_DIR: dataDir });
  try {
    const get = (route) => fetch(server.url + route);
    describeRoutes(root.at('routes'), await (await get('/openapi.json')).json());
    for (const route of ['/', '/healthz', '/readyz']) {
      await until(route, async () => (await get(route)).ok);
      root.at('routes').at(`GET ${route}`);
    }
    // The fleet's gauges appear once the coordinator has taken on reporting them.
    const metrics = await until('gauges', async () => {
      const page = await (await get('/metrics')).text();
      return /^# TYPE longline_\S+ gauge/m.test(page) && /^longline_\w+\{role=/m.test(page) && page;
    });
    describeMetrics(root.at('metrics'), metrics);
  } finally {
    await server.stop();
    rmSync(dataDir, { recursive: true, maxRetries: 10 });
  }
}

const checkout = openCheckout(process.argv[2]);
const surface = new Part();
await describeServer(surface, checkout);
await describeCommand(surface.at('commands'), checkout);
describeSettings(surface.at('settings'), checkout);
await describeExports(surface.at('exports'), checkout);
process.stdout.write(stringify(surface.toPlain(), { lineWidth: 0, singleQuote: true }));
