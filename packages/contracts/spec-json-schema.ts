import { z } from 'zod';
import { jobSpecSchema } from './job-spec.js';

/** For editors, in the draft that most of them read. */
export function specJsonSchema(): object {
  const schema = z.toJSONSchema(jobSpecSchema, { io: 'input', unrepresentable: 'any', target: 'draft-7' });
  return { title: 'A Longline job', ...schema };
}
