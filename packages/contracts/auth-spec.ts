import { z } from 'zod';
import { actionsSchema } from './render-spec.js';

const MAX_FIELDS = 100;

const text = z.string().max(8192);
const endpoint = z
  .url({ protocol: /^https?$/ })
  .max(8192)
  .refine((url) => !/^[^/]*\/\/[^/?#]*@/.test(url), 'must not hold a user name or password');
const fields = z
  .record(z.string().min(1).max(256), text)
  .refine((record) => Object.keys(record).length <= MAX_FIELDS, `at most ${MAX_FIELDS} fields`);

const basicSchema = z.strictObject({
  type: z.literal('basic'),
  username: text.regex(/^[^:]*$/, 'must not hold a colon'),
  password: text.default(''),
});

/** What may follow `Bearer` in a header. */
export const bearerTokenSchema = z
  .string()
  .trim()
  .max(16_384)
  .regex(/^[!-~]+$/, 'must be the token alone: printable ASCII, without spaces or the word "Bearer"');

const bearerSchema = z.strictObject({ type: z.literal('bearer'), token: bearerTokenSchema });

const oauth2Schema = z.strictObject({
  type: z.literal('oauth2'),
  tokenUrl: endpoint,
  clientId: text.min(1),
  clientSecret: text.min(1),
  scope: text.optional(),
  params: fields.default({}).describe('More parameters for the token request, such as `audience`.'),
  clientAuth: z
    .enum(['auto', 'basic', 'body'])
    .default('auto')
    .describe('Where the id and secret go. `auto` tries the Authorization header, then the body.'),
});

const formSchema = z.strictObject({
  type: z.literal('form'),
  loginUrl: endpoint.describe('The page that shows the login form.'),
  fields: fields
    .refine((record) => Object.keys(record).length > 0, 'give at least one field')
    .describe("What a person would type, by the inputs' names. Hidden fields are sent along."),
  loggedOutText: text.min(1).optional().describe('Text that pages hold only when the session has lapsed.'),
  trustOrigins: z
    .array(endpoint)
    .max(20)
    .default([])
    .describe("Origins besides `loginUrl`'s that the form may be sent to."),
});

const browserSchema = z.strictObject({
  type: z.literal('browser'),
  loginUrl: endpoint.describe('The page on which the steps start.'),
  actions: actionsSchema.min(1).describe('The steps. The last should wait for something that only a user sees.'),
  loggedOutText: formSchema.shape.loggedOutText,
  trustOrigins: formSchema.shape.trustOrigins.describe("Origins besides `loginUrl`'s on which text may be typed."),
});

export const authSchema = z.discriminatedUnion('type', [
  basicSchema,
  bearerSchema,
  oauth2Schema,
  formSchema,
  browserSchema,
]);

export type OAuth2Spec = z.output<typeof oauth2Schema>;
export type BrowserLoginSpec = z.output<typeof browserSchema>;
export type FormLoginSpec = z.output<typeof formSchema>;
