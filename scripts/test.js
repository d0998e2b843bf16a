// `npm test -- ARGS`. Jest runs in this process and reads the arguments itself.
import { prepareCheckout } from './setup/checkout.js';

await prepareCheckout();
await import('jest/bin/jest');
