import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { gunzipBriefly } from '../../../packages/worker/parse/gunzip.js';

const sound = fc.uint8Array({ minLength: 1, maxLength: 300 }).map((bytes) => gzipSync(bytes));
const spoilt = fc.oneof(
  fc.tuple(sound, sound).map((members) => Buffer.concat(members)),
  fc.tuple(sound, fc.nat(30)).map(([gzip, bytes]) => gzip.subarray(0, -bytes - 1)),
  fc.tuple(sound, fc.nat(), fc.nat(255)).map(([gzip, at, byte]) => Buffer.from(gzip.with(at % gzip.length, byte))),
);

test('a spoilt body is declined or unpacked as zlib does it, and does not harm the next', () => {
  const sameAsZlib = fc.property(spoilt, sound, (first, next) => {
    const unpacked = gunzipBriefly(first, Infinity);
    if (unpacked) expect(unpacked).toEqual(gunzipSync(first));
    expect(gunzipBriefly(next, Infinity)).toEqual(gunzipSync(next));
  });
  fc.assert(sameAsZlib, { seed: 19, numRuns: 500 });
});

test('a body past the limit, or past its own buffer, is declined', () => {
  expect(gunzipBriefly(gzipSync(Buffer.alloc(1001)), 1000)).toBeNull();
  expect(gunzipBriefly(gzipSync(Buffer.alloc(2 ** 22)), Infinity)).toBeNull();
});
