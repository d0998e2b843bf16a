import { z } from 'zod';
import { extractionShape } from './extraction-spec.js';
import { jobSettingsShape } from './job-spec.js';

const { name, priority, webhook } = jobSettingsShape;

/** Of `prepare`, `extract`, `xml` and `outputs`, those that are left out stay as the first job had them. */
export const reextractSpecSchema = z.strictObject({ name, priority, webhook, ...extractionShape });

export type ReextractSpecInput = z.input<typeof reextractSpecSchema>;
export type ReextractSpec = z.output<typeof reextractSpecSchema>;
