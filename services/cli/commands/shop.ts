import { startSampleShop } from '../../../packages/http/sample-shop/index.js';
import { createLogger } from '../../../packages/runtime/log.js';
import { stopRequested } from '../../../packages/runtime/shutdown.js';
import { inform } from '../output/terminal.js';

export async function runShop({ port }: { port: number }): Promise<void> {
  const stopped = stopRequested(createLogger('warn'));
  const shop = await startSampleShop(port);
  inform(`The sample shop is at ${shop.origin}/; Ctrl-C stops it.`);
  await stopped;
  await shop.stop();
}
