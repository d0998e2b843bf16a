import { z } from 'zod';

/** One cookie, token or login marker of a job. Entries travel with a batch and come back as changes. */
export const sessionEntrySchema = z.object({
  /** The registrable domain (or bare address) that the entry is for; '' for the whole job. */
  site: z.string().max(255),
  key: z.string().max(2048),
  /** Null deletes the entry. */
  value: z.string().max(65_536).nullable(),
});

export type SessionEntry = z.output<typeof sessionEntrySchema>;
