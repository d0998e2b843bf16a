// `npm run build` always builds. npm's `prepare` step, for an install or a pack, builds only what is stale.
import { existsSync } from 'node:fs';
import { inRoot, prepareCheckout } from './setup/checkout.js';

const isPrepare = process.env.npm_lifecycle_event === 'prepare';
// What npm has just installed stays as its user asked for it.
await prepareCheckout(isPrepare ? { mayInstall: !existsSync(inRoot('node_modules')) } : { rebuild: true });
