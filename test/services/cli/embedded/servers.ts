import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterEach } from '@jest/globals';
import pg from 'pg';

/** Steps run after each test, last first. */
export function useCleanUp() {
  const steps = [];
  afterEach(async () => {
    for (const step of steps.splice(0).reverse()) await step();
  });
  return {
    later: (step: () => unknown) => void steps.push(step),
    scratch() {
      const dir = mkdtempSync(path.join(tmpdir(), 'longline-test-'));
      steps.push(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
      return dir;
    },
  };
}

export async function query(url: string, sql: string) {
  const client = new pg.Client(url);
  try {
    await client.connect();
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}
