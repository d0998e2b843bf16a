import { z } from 'zod';
import {
  PACED_FORMATS,
  workBatchSchema,
  workHeartbeatSchema,
  workRenewalSchema,
  workRequestSchema,
  workSubmissionSchema,
} from '../../../packages/contracts/device.js';
import { InputError } from '../../../packages/contracts/errors.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { renewPaced, requestPaced, submitPaced } from '../devices/paced.js';
import { notHeld, PlainDevices } from '../devices/plain.js';
import { relayLogs } from '../devices/registry.js';
import { route, type Route } from '../route.js';

/** The largest page that a job may allow, in base64, with room for the rest of its slice. */
const MAX_SUBMISSION_BYTES = 160 * 2 ** 20;

export function deviceRoutes(context: StatefulContext): Route[] {
  const plain = new PlainDevices(context);
  return [
    route({
      method: 'post',
      path: '/api/work/request',
      name: 'requestWork',
      summary: 'Lease a batch of URLs to a device.',
      body: workRequestSchema,
      answers: {
        200: { description: 'A batch.', schema: workBatchSchema },
        204: { description: 'There is no work now.' },
        429: { description: 'The device already holds as many URLs as it can request at once.' },
      },
      async handle({ body, response, ended }) {
        if (body.pulse && !body.capabilities.paced_formats.some((format) => PACED_FORMATS.includes(format))) {
          throw InputError.at('capabilities.paced_formats', `this server needs format ${PACED_FORMATS.join(' or ')}`);
        }
        const batch = await (body.pulse
          ? requestPaced(context, body, body.pulse, ended())
          : plain.request(body, ended()));
        if (!batch) response.status(204);
        return batch;
      },
    }),
    route({
      method: 'post',
      path: '/api/work/submit',
      name: 'submitWork',
      summary: 'Hand in what a device fetched.',
      body: workSubmissionSchema,
      maxBodyBytes: MAX_SUBMISSION_BYTES,
      answers: {
        200: { description: 'The pages are on their way to the parsers.', schema: z.object({ accepted: z.int() }) },
        404: { description: "The batch is not, or is no longer, this device's." },
      },
      async handle({ body }) {
        if ('batch_id' in body) {
          relayLogs(context.log, body.device_id, body.logs);
          return { accepted: await plain.submit(body.device_id, body.batch_id, body.results) };
        }
        const accepted = await submitPaced(context, body.device_id, body.slices);
        if (accepted === 0) throw notHeld();
        return { accepted };
      },
    }),
    route({
      method: 'post',
      path: '/api/work/heartbeat',
      name: 'renewWork',
      summary: "Renew a device's leases.",
      body: workHeartbeatSchema,
      answers: { 200: { description: 'What became of each batch.', schema: workRenewalSchema } },
      handle({ body: { device_id: deviceId, batch_ids: batchIds, logs, pulse } }) {
        relayLogs(context.log, deviceId, logs);
        return pulse ? renewPaced(context, deviceId, pulse) : plain.renew(deviceId, batchIds);
      },
    }),
  ];
}
