// Some jobs use fetchers and renderers both. A queue of theirs goes to the role that its first request needs.
import { renderModeOf } from '../../../packages/contracts/render-spec.js';
import type { RequestSpec } from '../../../packages/contracts/request-spec.js';
import type { Request } from '../../../packages/contracts/request.js';
import type { Transaction } from '../../../packages/db/core/database.js';
import { loadJob } from '../../../packages/db/core/job-definition.js';
import type { QueueKey } from '../../../packages/db/frontier/requests.js';
import { readyQueues, type ReadyFilter, type ReadyQueue } from '../../../packages/db/leases/ready-queues.js';
import { loadLeasedRequests } from '../../../packages/db/leases/rendering.js';
import { loadSession } from '../../../packages/db/leases/sessions.js';
import { readScriptedSession, stateOf } from '../../../packages/http/session/scripted-session.js';
import { groupBy } from '../../../packages/runtime/collections.js';
import { PAGES_TO_JUDGE, RenderNotes, skipsPlainFetch, type Advice } from '../../../packages/web/render-notes.js';

export async function wantsScriptedLogin(tx: Transaction, jobNo: number): Promise<boolean> {
  return stateOf(readScriptedSession(await loadSession(tx, jobNo, ['']))) === 'wanted';
}

/** Sorts the requests of one queue of a job with `render: "auto"`. */
class QueueRouter {
  private readonly notes: RenderNotes;
  /** How many requests of each kind are leased. Read only once a trial needs it. */
  private out: Map<string, number> | undefined;

  constructor(
    private readonly tx: Transaction,
    private readonly queue: ReadyQueue,
    private readonly spec: RequestSpec,
    private readonly role: string,
  ) {
    this.notes = new RenderNotes(queue.shared?.renderNotes ?? null);
  }

  /** The request as this role is to fetch it. Null if it is the other's, or waits for a few like it to be judged. */
  async route(request: Request, { counts }: { counts: boolean }): Promise<Request | null> {
    const { renderFor, isTrial } = this.advise(request);
    if ((renderFor === undefined) !== (this.role === 'fetcher')) return null;
    const routed = { ...request, renderFor };
    if (!isTrial) return routed;
    if (!this.out) {
      const leased = groupBy(await loadLeasedRequests(this.tx, this.queue), (each) => this.kindOf(each));
      this.out = new Map([...leased].map(([kind, own]) => [kind, own.length]));
    }
    const out = this.out.get(this.kindOf(routed)) ?? 0;
    if (counts) this.out.set(this.kindOf(routed), out + 1);
    return out < PAGES_TO_JUDGE ? routed : null;
  }

  private advise(request: Request): Advice {
    if (request.kind === 'sitemap' || request.renderFailure) return { isTrial: false };
    if (skipsPlainFetch(request, this.spec)) return { renderFor: '', isTrial: false };
    return this.notes.advise(request.url, request.renderFor || undefined);
  }

  private kindOf({ url, renderFor }: Request): string {
    return `${renderFor === undefined} ${this.notes.patternOf(url)}`;
  }
}

/** One role's share of one round. */
export class Routing {
  private readonly routers = new Map<string, QueueRouter>();
  /** Some were taken from a shared queue, which may have left one for the other role at its head. */
  hasSorted = false;

  constructor(
    private readonly tx: Transaction,
    private readonly role: string,
    private readonly hasRenderer: boolean,
  ) {}

  /**
   * The ready queues that this role may take from, and whether some were left unread. A job whose queues wait for the
   * other role can fill a whole reading, so the jobs behind it are read again without it.
   */
  async readQueues(filter: Omit<ReadyFilter, 'role'>): Promise<{ queues: ReadyQueue[]; hasMore: boolean }> {
    const { limit } = filter;
    const found = new Map<string, ReadyQueue>();
    const heldBackJobNos = [...filter.heldBackJobNos];
    for (let hasMore = false; ;) {
      const read = await readyQueues(this.tx, { ...filter, role: this.role, heldBackJobNos });
      const own = new Set(await this.ownQueues(read));
      for (const queue of own) found.set(`${queue.jobNo} ${queue.host}`, queue);
      hasMore ||= read.length === limit;
      if (read.length < limit || found.size >= limit) return { queues: [...found.values()].slice(0, limit), hasMore };
      heldBackJobNos.push(...new Set(read.filter((queue) => !own.has(queue)).map(({ jobNo }) => jobNo)));
    }
  }

  private async ownQueues(queues: ReadyQueue[]): Promise<ReadyQueue[]> {
    const { tx, role } = this;
    const others = new Set<ReadyQueue>();
    const shared = queues.filter((queue) => queue.shared);
    for (const [jobNo, own] of groupBy(shared, (queue) => queue.jobNo)) {
      const { request: spec } = (await loadJob(tx, jobNo)).settings;
      const logsIn = spec.auth?.type === 'browser' && (await wantsScriptedLogin(tx, jobNo));
      const isSorted = renderModeOf(spec.render) === 'auto' && !logsIn && this.hasRenderer;
      for (const queue of own) {
        const router = isSorted && new QueueRouter(tx, queue, spec, role);
        if (router) this.routers.set(`${jobNo} ${queue.host}`, router);
        const isOwn = router
          ? queue.shared && (await router.route(queue.shared.head, { counts: false }))
          : logsIn === (role === 'renderer');
        if (!isOwn) others.add(queue);
      }
    }
    return queues.filter((queue) => !others.has(queue));
  }

  /** Parts what was taken from a queue into this role's requests, and those that go back to where they stood. */
  async sort({ jobNo, host }: QueueKey, taken: Request[]): Promise<{ leasable: Request[]; passedOver: Request[] }> {
    const router = this.routers.get(`${jobNo} ${host}`);
    if (!router) {
      // `renderFor` on a leased request tells the store that a renderer has had it.
      const isMisplaced = (request: Request): boolean => request.renderFor !== undefined && this.role === 'fetcher';
      return {
        leasable: taken.map((each) => (isMisplaced(each) ? { ...each, renderFor: undefined } : each)),
        passedOver: [],
      };
    }
    const [leasable, passedOver]: [Request[], Request[]] = [[], []];
    for (const request of taken) {
      const routed = await router.route(request, { counts: true });
      (routed ? leasable : passedOver).push(routed ?? request);
    }
    // A host in trouble is tried at the far end of its queue, and whatever is there has to go. Either role can fetch it.
    const stray = leasable.length === 0 && passedOver.shift();
    if (stray) leasable.push({ ...stray, renderFor: this.role === 'fetcher' ? undefined : (stray.renderFor ?? '') });
    this.hasSorted ||= leasable.length > 0;
    return { leasable, passedOver };
  }
}
