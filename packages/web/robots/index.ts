export { MAX_ROBOTS_BYTES } from './records.js';
export { isAllowed } from './match.js';
export { parseRobots, sitemapsIn, type RobotsPolicy } from './policy.js';
