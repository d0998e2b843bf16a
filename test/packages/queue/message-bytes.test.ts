import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { createEnvelope } from '../../../packages/queue/postgres/envelope.js';
import { bytesToMessage, messageToBytes } from '../../../packages/queue/message-bytes.js';

const anyUnits = fc.array(fc.nat(0xffff), { maxLength: 8 }).map((units) => String.fromCharCode(...units));
const message = fc.anything({
  key: anyUnits,
  values: [anyUnits, fc.constant('\n[1]\n'), fc.integer(), fc.constant(null)],
});

test('any message survives, with any attachments', () => {
  fc.assert(
    fc.property(message, fc.array(fc.uint8Array().map((bytes) => Buffer.from(bytes))), (sent, attachments) => {
      const read = bytesToMessage(messageToBytes(sent, attachments));
      expect(JSON.stringify(read.message)).toBe(JSON.stringify(sent));
      expect(read.attachments).toEqual(attachments);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('a message of format 1, with its long strings on a second line, is read', () => {
  const marker = '0b0e6c1e-3d1c-4f0e-9a57-6d1f3c2b7a90';
  const stored = `{"title":"\\u65e5","bodies":["${marker}:0:3","${marker}:3:5"]}\n${marker}a"\nbc`;
  expect(bytesToMessage(Buffer.from(stored))).toEqual({
    message: { title: '日', bodies: ['a"\n', 'bc'] },
    attachments: [],
  });
});

test('a service of format 1, which takes the first line for the message, refuses one with attachments', () => {
  const [firstLine] = messageToBytes({ body: '' }, [Buffer.from('page')])
    .toString()
    .split('\n');
  expect(() => JSON.parse(firstLine)).toThrow('JSON');
});

test('a sealed message opens with its own key only', () => {
  const stored = createEnvelope('key').wrap(Buffer.from('password'));
  expect(Buffer.from(JSON.parse(stored).slice(1), 'base64').includes('password')).toBe(false);
  expect(createEnvelope('key').unwrap(stored).toString()).toBe('password');
  expect(() => createEnvelope('other').unwrap(stored)).toThrow('another LONGLINE_SECRET_KEY');
  expect(() => createEnvelope(undefined).unwrap(stored)).toThrow('is not set');
});
