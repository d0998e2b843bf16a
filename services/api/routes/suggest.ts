import { z } from 'zod';
import { InputError, parseInput } from '../../../packages/contracts/errors.js';
import { jobSpecSchema, type JobSpec } from '../../../packages/contracts/job-spec.js';
import { suggestionSchema, suggestSpecSchema, type Suggestion } from '../../../packages/contracts/suggestion.js';
import { countLiveWorkers } from '../../../packages/db/leases/workers.js';
import { linkWithRel } from '../../../packages/web/link-header.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import type { ParserPool } from '../../../packages/worker/parse/pool.js';
import type { SuggestAnswer, SuggestTask } from '../../../packages/worker/parse/thread.js';
import { ApiError } from '../errors.js';
import { fetchPage } from '../fetch-page.js';
import { route, type Route } from '../route.js';

const answerSchema = z.object({
  suggestions: z.array(suggestionSchema).describe('Best first.'),
  warnings: z.array(z.string()).optional(),
});

type Suggested = z.output<typeof answerSchema>;

const NO_BROWSER = 'the page has scripts, which may fill it in, but no renderer is running: install Chromium';

function suggestionsIn(answer: SuggestAnswer): Suggestion[] {
  if ('issues' in answer) throw new InputError(answer.issues);
  if ('code' in answer) throw new ApiError(400, answer.code, answer.message);
  return JSON.parse(answer.json) as Suggestion[];
}

const isEmpty = (answer: SuggestAnswer): boolean => 'issues' in answer || ('json' in answer && answer.json === '[]');

/** Many APIs name their next page in the Link header alone. */
function withHeaderPaging(suggestions: Suggestion[], linkHeader = ''): Suggestion[] {
  if (!linkWithRel(linkHeader, 'next')) return suggestions;
  const follow = { next: { header: 'Link' } };
  return suggestions.map((each) => (each.kind === 'list' && !each.follow ? { ...each, follow } : each));
}

export function suggestRoutes(context: StatefulContext, pool: ParserPool): Route[] {
  /** A page that gives nothing as it is served, and has scripts, gets a second look in the browser. */
  async function suggestFor(spec: JobSpec, wish: SuggestTask['wish'], signal: AbortSignal): Promise<Suggested> {
    const { linkHeader, ...page } = await fetchPage(context, spec, signal);
    const answer = await pool.suggest({ page, wish });
    const isAlwaysRendered = spec.request.render !== false && spec.request.render !== 'auto';
    const mayNeedBrowser = !isAlwaysRendered && isEmpty(answer) && page.body.includes('<script');
    if (!mayNeedBrowser) return { suggestions: withHeaderPaging(suggestionsIn(answer), linkHeader) };
    if (!(await countLiveWorkers(context.db)).renderer) {
      if ('issues' in answer) throw new InputError([...answer.issues, { path: '', message: NO_BROWSER }]);
      return { suggestions: [], warnings: [NO_BROWSER] };
    }
    const inBrowser = parseInput(jobSpecSchema, { ...spec, request: { ...spec.request, render: true } });
    const { suggestions } = await suggestFor(inBrowser, wish, signal);
    return { suggestions: suggestions.map((suggestion) => ({ ...suggestion, request: { render: true } })) };
  }

  return [
    route({
      method: 'post',
      path: '/api/suggest',
      name: 'suggest',
      summary: "Suggest how to extract a page's main list, or the values that some examples show.",
      body: suggestSpecSchema,
      answers: { 200: { description: 'Rules, each with what it gives on the page.', schema: answerSchema } },
      async handle({ body: { url = '', request, politeness, body, contentType = null, ...wish }, ended }) {
        if (body !== undefined) {
          return { suggestions: suggestionsIn(await pool.suggest({ page: { body, contentType, url }, wish })) };
        }
        const seed = readSeedUrl(url);
        if ('reason' in seed) throw InputError.at('url', seed.reason);
        return suggestFor(parseInput(jobSpecSchema, { urls: [seed.url], request, politeness }), wish, ended());
      },
    }),
  ];
}
