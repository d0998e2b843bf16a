// What a person would want to be told of a job, worked out from its counters.
import type { JobSettings } from '../../contracts/job-spec.js';
import type { Notice } from '../../contracts/job.js';
import { sumOf } from '../../runtime/collections.js';
import type { JobProgress, JobTally } from '../core/job-progress.js';

/** A job under way says that it has found none of something only after this many pages. */
const PAGES_TO_JUDGE = 25;

const DROPPED_BY = {
  include: 'follow.include',
  exclude: 'follow.exclude',
  includeRegex: 'follow.includeRegex',
  excludeRegex: 'follow.excludeRegex',
  scope: 'follow.scope',
  depth: 'follow.maxDepth',
};

type Sign = { count: number; example: string } | undefined;

interface Evidence {
  settings: JobSettings;
  tally: JobTally;
  sign(name: string): Sign;
  /** The signs whose names start so, each with the rest of its name. */
  signsUnder(prefix: string): (NonNullable<Sign> & { subject: string })[];
}

type Finding = Notice | false | undefined;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function nothingFollowed({ settings: { follow, plugin }, tally, sign, signsUnder }: Evidence): Finding {
  const pages = sign('pages');
  if (!pages || sign('followed') || sign('paged') || tally.limits.has('maxPages')) return;
  if (sign('next_no_url') ?? sign('next_stopped')) return;
  const dropped = signsUnder('dropped:');
  const causes = dropped.map(
    ({ subject, count, example }) =>
      `${DROPPED_BY[subject as keyof typeof DROPPED_BY]} dropped ${counted(count, 'link')}, such as ${example}`,
  );
  const followsLinks = follow && (follow.selector !== undefined || follow.next === undefined);
  const absent = sign('next_absent');
  let message: string;
  if ((plugin || follow) && follow?.maxDepth !== 0 && causes.length > 0)
    message = `${causes.join('; ')}. Loosen that rule`;
  else if (absent) message = `follow.next found ${absent.example}. If there are more pages, check it against that one`;
  else if (followsLinks && follow.maxDepth !== 0) {
    const finder = follow.selector ? 'follow.selector matched' : 'there was';
    message = `${finder} no link to another page on ${pages.example}. If scripts make its links, set request.render to "auto"`;
  } else return;
  const count = sumOf(dropped, (each) => each.count) || pages.count;
  return { code: 'nothing_followed', count, message: `no link was followed: ${message}` };
}

function noRecords({ sign, signsUnder }: Evidence): Finding[] {
  const unruled = sign('ruled') ? undefined : sign('unruled');
  const code = 'no_records';
  return [
    unruled && {
      code,
      count: unruled.count,
      message: `no rule's "match" fits any page, such as ${unruled.example}. Check the globs against its path`,
    },
    ...signsUnder('no_records:').map(
      ({ subject, count, example }) =>
        !sign(`records:${subject}`) && {
          code,
          count,
          message: `${subject}.each matched nothing on ${counted(count, 'page')}, such as ${example}. Try it on that page; if scripts make the list, set request.render to "auto"`,
        },
    ),
  ];
}

function emptyFields({ tally, sign }: Evidence): Finding {
  const empty = [...tally.fill].filter(([, [filled, total]]) => filled === 0 && total > 0);
  if (empty.length === 0) return;
  const names = empty.map(([name]) => JSON.stringify(name)).join(', ');
  const example = sign('ruled')?.example;
  return {
    code: 'empty_field',
    count: Math.max(...empty.map(([, [, total]]) => total)),
    message: `no record has a value for ${names}${example ? `, as on ${example}` : ''}. Check the selector, and the results' warnings`,
  };
}

function unlinked({ sign, signsUnder }: Evidence): Finding[] {
  return signsUnder('unlinked:').map(
    ({ subject, count, example }) =>
      !sign(`linked:${subject}`) && {
        code: 'nothing_followed',
        count,
        message: `${subject}.detail.link gave no URL for any of ${counted(count, 'record')}, as on ${example}. Give it the link, such as "a@href"`,
      },
  );
}

function downloadsMissed({ settings, sign }: Evidence): Finding[] {
  const [pages, outside, standIn] = [sign('pages'), sign('download_outside'), sign('download_is_page')];
  const isFruitless = Boolean(settings.download?.length) && !(outside ?? sign('download_found') ?? sign('downloaded'));
  const code = 'not_downloaded';
  return [
    isFruitless &&
      pages && {
        code,
        count: pages.count,
        message: `no link or image matches "download" on ${counted(pages.count, 'page')}, such as ${pages.example}. Check the globs; if the files are on other pages, set "follow"`,
      },
    outside && {
      code,
      count: outside.count,
      message: `follow.scope left out ${counted(outside.count, 'link')} to files, such as ${outside.example}. Widen it; with follow.maxDepth 0 no other page is read`,
    },
    standIn && {
      code,
      count: standIn.count,
      message: `a web page came in place of ${counted(standIn.count, 'file')}, such as ${standIn.example}. The site may want a login, or show a page before the file`,
    },
  ];
}

/** On the last of several pages a "next" with no link is usual, so these count only where paging never began. */
function pagingNeverBegan({ sign }: Evidence): Finding {
  const [noUrl, repeats] = [sign('next_no_url'), sign('next_repeats')];
  if (sign('paged')) return;
  const code = 'next_unusable';
  if (noUrl) {
    const advice = 'For a cursor or a page number, say where it goes, as in {"json": "$.next", "param": "page"}';
    return { code, count: noUrl.count, message: `follow.next gave ${noUrl.example}, which is no URL. ${advice}` };
  }
  const advice = 'If there is more than one page, check the name in "param" or "body"';
  return repeats && { code, count: repeats.count, message: `${repeats.example} repeats the first page. ${advice}` };
}

/** These are true from the first time that they are met. */
function incidents({ sign, signsUnder }: Evidence): Finding[] {
  const [login, stopped, shell] = [sign('login'), sign('next_stopped'), sign('shell')];
  return [
    login && {
      code: 'login_page',
      count: login.count,
      message: `${counted(login.count, 'request')} met a login form, such as ${login.example}. Log in with request.auth, or check its fields`,
    },
    shell && {
      code: 'empty_shell',
      count: shell.count,
      message: `${counted(shell.count, 'page')} had next to nothing but scripts, such as ${shell.example}. Set request.render to "auto" (--render auto)`,
    },
    stopped && {
      code: 'next_unusable',
      count: stopped.count,
      message: `paging stopped early: ${stopped.example}. Check follow.next, which takes "param" or "body" for a cursor, or retry the job`,
    },
    ...signsUnder('notice:').map(({ subject, count, example }) => ({ code: subject, count, message: example })),
  ];
}

export function noticesOf(job: JobProgress, settings: JobSettings, tally: JobTally): Notice[] {
  const sign = (name: string): Sign => {
    const [count, example = ''] = tally.signs.get(name) ?? [];
    return count ? { count, example } : undefined;
  };
  const signsUnder: Evidence['signsUnder'] = (prefix) =>
    [...tally.signs].flatMap(([name, [count, example]]) =>
      name.startsWith(prefix) ? { subject: name.slice(prefix.length), count, example } : [],
    );
  const evidence = { settings, tally, sign, signsUnder };
  const findings = incidents(evidence);
  if (job.state === 'completed' || job.succeeded >= PAGES_TO_JUDGE) {
    const lackOfRecords = noRecords(evidence).filter(Boolean);
    // Fields are not to blame where there were no records to have them.
    findings.push(...(lackOfRecords.length > 0 ? lackOfRecords : [emptyFields(evidence)]));
    if (!job.sourceId)
      findings.push(
        ...unlinked(evidence),
        pagingNeverBegan(evidence),
        nothingFollowed(evidence),
        ...downloadsMissed(evidence),
      );
  }
  return findings.filter((finding): finding is Notice => Boolean(finding));
}
