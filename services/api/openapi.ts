import { z } from 'zod';
import { errorAnswerSchema } from '../../packages/contracts/answers.js';
import { VERSION } from '../../packages/contracts/version.js';
import type { ResponseDescription, Route } from './route.js';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const asText = (types: string[] = []): object =>
  Object.fromEntries(types.map((type) => [type, { schema: { type: 'string' } }]));

/** Turns zod schemas into JSON Schema, gathering their recursive parts where OpenAPI wants them. */
class SchemaWriter {
  readonly shared: Record<string, unknown> = {};

  write(schema: z.ZodType, io: 'input' | 'output', owner: string): JsonSchema {
    const text = JSON.stringify(z.toJSONSchema(schema, { io, unrepresentable: 'any' }));
    const placed = text.replaceAll('"#/$defs/', `"#/components/schemas/${owner}`);
    const { $schema, $defs = {}, ...rest } = JSON.parse(placed) as JsonSchema;
    for (const [name, definition] of Object.entries($defs)) this.shared[owner + name] = definition;
    return rest;
  }
}

function describeRoute(route: Route, schemas: SchemaWriter): object {
  const json = (schema: z.ZodType | undefined, io: 'input' | 'output', part: string): object | undefined =>
    schema && { 'application/json': { schema: schemas.write(schema, io, route.name + part) } };
  const describeAnswer = ([status, { description, schema, types }]: [string, ResponseDescription]): [
    string,
    object,
  ] => [
    status,
    { description, ...((schema || types) && { content: { ...json(schema, 'output', status), ...asText(types) } }) },
  ];
  const query: JsonSchema = route.query ? schemas.write(route.query, 'input', route.name) : {};
  const text = { type: 'string' };
  return {
    operationId: route.name,
    summary: route.summary,
    parameters: [
      ...(route.path.includes(':id') ? [{ name: 'id', in: 'path', required: true, schema: text }] : []),
      ...Object.entries(query.properties ?? {}).map(([name, schema]) => ({
        name,
        in: 'query',
        required: query.required?.includes(name) ?? false,
        schema,
      })),
      ...Object.entries(route.headers ?? {}).map(([name, description]) => ({
        name,
        in: 'header',
        description,
        schema: text,
      })),
    ],
    requestBody: (route.body || route.streamedTypes) && {
      required: true,
      content: { ...json(route.body, 'input', 'Body'), ...asText(route.streamedTypes) },
    },
    responses: {
      ...Object.fromEntries(Object.entries(route.answers).map(describeAnswer)),
      default: { $ref: '#/components/responses/error' },
    },
  };
}

export function describeApi(routes: Route[]): object {
  const schemas = new SchemaWriter();
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    (paths[route.path.replace(':id', '{id}')] ??= {})[route.method] = describeRoute(route, schemas);
  }
  const error = { 'application/json': { schema: schemas.write(errorAnswerSchema, 'output', 'error') } };
  return {
    openapi: '3.1.0',
    info: { title: 'Longline', version: VERSION, license: { name: 'MIT', identifier: 'MIT' } },
    security: [{ key: [] }, {}],
    paths,
    components: {
      schemas: schemas.shared,
      responses: { error: { description: 'The request was refused.', content: error } },
      securitySchemes: { key: { type: 'http', scheme: 'bearer' } },
    },
  };
}
