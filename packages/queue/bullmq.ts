import { createRequire } from 'node:module';
import type * as BullMq from 'bullmq';

/** An `import` would first scan each of its CommonJS files for export names, at every start. */
export const bullmq = createRequire(import.meta.url)('bullmq') as typeof BullMq;
