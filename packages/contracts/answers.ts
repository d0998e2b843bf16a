import { z } from 'zod';

export const errorAnswerSchema = z.object({
  error: z.object({
    code: z.string(),
    message: z.string(),
    issues: z.array(z.object({ path: z.string(), message: z.string() })).optional(),
  }),
});

export const nextCursorSchema = z.string().nullable().describe('The `cursor` of the next page; null on the last.');

const MAX_PAGE_SIZE = 10_000;

/** The query of a list that comes a page at a time. */
export const pagingShape = {
  limit: z.coerce
    .number({ error: 'must be a whole number' })
    .int()
    .min(1)
    .default(100)
    .transform((limit) => Math.min(limit, MAX_PAGE_SIZE))
    .describe(`The most that one page holds, up to ${MAX_PAGE_SIZE}.`),
  cursor: z
    .string()
    .regex(/^\d{0,15}$/, 'must be the nextCursor of an earlier answer')
    .optional(),
};
