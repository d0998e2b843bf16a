export { defaultDataDir, keptSecretKey } from './data-dir.js';
export { startPostgres } from './postgres.js';
export { startRedis } from './redis.js';
export type { EmbeddedServer, ServerOptions } from './server.js';
