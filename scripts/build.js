// `npm run build` always builds. As npm's `prepare` step, which follows an install, it builds only what is stale.
import { prepareCheckout } from './setup/checkout.js';

await prepareCheckout(process.env.npm_lifecycle_event === 'prepare' ? { mayInstall: false } : { rebuild: true });
