import { z } from 'zod';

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

export const authSchema = z.discriminatedUnion('type', [basicSchema, bearerSchema, oauth2Schema, formSchema]);

export type OAuth2Spec = z.output<typeof oauth2Schema>;
export type FormLoginSpec = z.output<typeof formSchema>;
