// What travels between the services for a job that uses a browser.
import { z } from 'zod';
import type { RenderMode } from './render-spec.js';

/** What a parser needs to know of it. */
export interface RenderPlan {
  render?: RenderMode;
  /** The job has actions or reads frames, so a browser can change even a page that has no scripts. */
  rendersStillPages?: boolean;
}

const capturedResponseSchema = z.object({ url: z.string(), status: z.int(), text: z.string() });

/** What a browser has to tell of a page besides its DOM. */
export const browserReportSchema = z.object({
  warnings: z.array(z.string()),
  responses: z.array(capturedResponseSchema).optional(),
});

export type CapturedResponse = z.output<typeof capturedResponseSchema>;
export type BrowserReport = z.output<typeof browserReportSchema>;
