import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { createEnvelope } from '../../../packages/queue/postgres/envelope.js';
import { messageToText, textToMessage } from '../../../packages/queue/message-text.js';

const anyUnits = fc.array(fc.nat(0xffff), { maxLength: 8 }).map((units) => String.fromCharCode(...units));
const long = fc.oneof(anyUnits, fc.string({ unit: 'binary-ascii' })).map((text) => `\n"${text}`.repeat(2_100));
const message = fc.anything({ key: anyUnits, values: [anyUnits, long, fc.integer(), fc.constant(null)] });

test('any message survives as UTF-8, whatever its long and short strings hold', () => {
  fc.assert(
    fc.property(message, (sent) => {
      const stored = Buffer.from(messageToText(sent));
      expect(JSON.stringify(textToMessage(stored.toString()))).toBe(JSON.stringify(sent));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('a long body is carried unescaped, in a text that is all ASCII', () => {
  const body = '"'.repeat(10_000);
  const text = messageToText({ title: '日本語', body });
  expect(text.endsWith(body)).toBe(true);
  expect(Buffer.byteLength(text)).toBe(text.length);
});

test('a sealed message opens with its own key only', () => {
  const stored = createEnvelope('key').wrap('password');
  expect(Buffer.from(JSON.parse(stored).slice(1), 'base64').includes('password')).toBe(false);
  expect(createEnvelope('key').unwrap(stored)).toBe('password');
  expect(() => createEnvelope('other').unwrap(stored)).toThrow('another LONGLINE_SECRET_KEY');
  expect(() => createEnvelope(undefined).unwrap(stored)).toThrow('is not set');
});
