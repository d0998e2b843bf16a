// `npm start -- ARGS`. The command runs in this very process, so signals and the exit status need no passing on.
import { prepareCheckout } from './setup/checkout.js';

await prepareCheckout();
// npm has moved to the project's root, but paths are meant from where the user stands.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/services/cli/main.js');
