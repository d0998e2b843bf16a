import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isAllowed, parseRobots } from '../../dist/packages/web/robots/index.js';
import { tally } from './support/tally.js';

/**
 * The matcher gets each path as the set writes it. Two expectations tell a raw `ツ` from its escapes, which `new URL`
 * would make the same.
 */
function asWritten(href) {
  const [, pathname, search] = /^\w+:\/\/[^/?#]*([^?#]*)([^#]*)/.exec(href);
  return { href, pathname: pathname || '/', search };
}

/** RFC 9309 always allows `/robots.txt`; the set's reference parser does not. */
const isStandard = ({ test_type, testurl, expected_outcome }) =>
  test_type === 'STANDARD' && !(expected_outcome === 'DISALLOWED' && asWritten(testurl).pathname === '/robots.txt');

export default async function (setsDir) {
  const files = JSON.parse(await readFile(join(setsDir, 'robots', 'cases.json'), 'utf8'));
  const outcomes = files.flatMap(({ file, robotstxt_base64, expectations }) =>
    expectations.filter(isStandard).map(({ useragent, testurl, expected_outcome }) => {
      const policy = parseRobots(Buffer.from(robotstxt_base64, 'base64'), useragent);
      const passed = isAllowed(policy, asWritten(testurl)) === (expected_outcome === 'ALLOWED');
      return { id: `${file} ${useragent} ${testurl}`, passed };
    }),
  );
  const note = 'paths are matched as written; two hold raw non-ASCII text, which a crawl would escape first';
  return [tally('robots.txt: standard expectations', outcomes, note)];
}
