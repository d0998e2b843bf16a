import type { DueItem } from '../../../packages/db/frontier/requests.js';
import type { Grant } from './allocate.js';

/** Any death of a worker costs every URL in its hands one loss, so it takes several to single out a page. */
export const LOSSES = { toIsolate: 2, forSolitary: 4, toFail: 7 };

const SOLITARY_WAIT_MS = 1000;

export interface Hand {
  grant: Grant;
  entries: DueItem[];
  isolated: boolean;
  solitary: boolean;
}

const lossesOf = ({ item }: DueItem): number => item.losses ?? 0;

/**
 * Shares one queue's URLs among its grants: first one for each slot, then evenly. A URL that has been lost before
 * goes alone, and one that has been lost often waits until no other such URL of its job is out.
 */
export function deal(
  grants: Grant[],
  entries: DueItem[],
  solitaryIsOut: boolean,
): { hands: Hand[]; leftOver: DueItem[] } {
  const ordinary = entries.filter((entry) => lossesOf(entry) < LOSSES.toIsolate);
  const hands = grants.map((grant): Hand => ({ grant, entries: [], isolated: false, solitary: false }));
  const leftOver: DueItem[] = [];
  let suspects = 0;
  for (const entry of entries.filter((each) => lossesOf(each) >= LOSSES.toIsolate)) {
    const solitary = lossesOf(entry) >= LOSSES.forSolitary;
    const hand = hands[suspects];
    if (solitary && solitaryIsOut) {
      leftOver.push({ ...entry, dueAtMs: Date.now() + SOLITARY_WAIT_MS });
    } else if (hand) {
      Object.assign(hand, { entries: [entry], isolated: true, solitary });
      solitaryIsOut ||= solitary;
      suspects += 1;
    } else {
      leftOver.push(entry);
    }
  }
  let open = hands.slice(suspects);
  for (const { entries: own, grant } of open) own.push(...ordinary.splice(0, Math.min(grant.slots, grant.maxUrls)));
  while (
    ordinary.length > 0 &&
    (open = open.filter(({ entries: own, grant }) => own.length < grant.maxUrls)).length > 0
  ) {
    for (const { entries: own, grant } of open)
      own.push(...ordinary.splice(0, Math.min(grant.slots, grant.maxUrls - own.length)));
  }
  return { hands: hands.filter((hand) => hand.entries.length > 0), leftOver: [...leftOver, ...ordinary] };
}
