import type { Request } from '../../../packages/contracts/request.js';
import type { Allocation } from './allocate.js';

/** Any death of a worker costs every URL in its hands one loss, so it takes several to single out a page. */
export const LOSSES = { toIsolate: 2, forSolitary: 4, toFail: 7 };

const SOLITARY_WAIT_MS = 1000;

export interface LeaseDraft {
  allocation: Allocation;
  requests: Request[];
  isolated: boolean;
  solitary: boolean;
}

const lossesOf = ({ losses = 0 }: Request): number => losses;

/**
 * Shares one queue's URLs among its allocations: first one for each slot, then evenly. A URL that has been lost before
 * goes alone, and one that has been lost often waits until no other such URL of its job is out.
 */
export function assignUrls(
  allocations: Allocation[],
  requests: Request[],
  solitaryIsOut: boolean,
): { drafts: LeaseDraft[]; leftOver: Request[] } {
  const ordinary = requests.filter((request) => lossesOf(request) < LOSSES.toIsolate);
  // A probe may get no further than its first URL, so that is the queue's last one, and then one from anywhere.
  const [first] = allocations;
  if (first?.probe) {
    const start = first.queue.rests === 1 ? -1 : Math.floor(Math.random() * ordinary.length);
    ordinary.unshift(...ordinary.splice(start));
  }
  const drafts = allocations.map((allocation): LeaseDraft => ({
    allocation,
    requests: [],
    isolated: false,
    solitary: false,
  }));
  const leftOver: Request[] = [];
  let suspects = 0;
  for (const request of requests.filter((each) => lossesOf(each) >= LOSSES.toIsolate)) {
    const solitary = lossesOf(request) >= LOSSES.forSolitary;
    const draft = drafts[suspects];
    if (solitary && solitaryIsOut) {
      leftOver.push({ ...request, dueAtMs: Date.now() + SOLITARY_WAIT_MS });
    } else if (draft) {
      Object.assign(draft, { requests: [request], isolated: true, solitary });
      solitaryIsOut ||= solitary;
      suspects += 1;
    } else {
      leftOver.push(request);
    }
  }
  let open = drafts.slice(suspects);
  for (const { requests: own, allocation } of open)
    own.push(...ordinary.splice(0, Math.min(allocation.slots, allocation.maxUrls)));
  while (
    ordinary.length > 0 &&
    (open = open.filter(({ requests: own, allocation }) => own.length < allocation.maxUrls)).length > 0
  ) {
    for (const { requests: own, allocation } of open)
      own.push(...ordinary.splice(0, Math.min(allocation.slots, allocation.maxUrls - own.length)));
  }
  return { drafts: drafts.filter((draft) => draft.requests.length > 0), leftOver: [...leftOver, ...ordinary] };
}
