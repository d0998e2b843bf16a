import { clamp } from '../runtime/collections.js';
import type { HostHealth } from './host-health.js';

/** Long enough to spread the cost of a lease, short enough for jobs to take turns. */
const TARGET_MS = 2000;
/** A fetcher starts no page after this long, since the guess at the host's speed was evidently wrong. */
export const SLICE_BUDGET_MS = 3000;
const ASSUMED_LATENCY_MS = 250;
const MAX_SLICE_URLS = 128;
/** A host with many slots gets several slices, so that one's last requests overlap with the next one's first. */
const MAX_SLICE_SLOTS = 8;
/** While a host is slowed its pace is looked at again after this many requests. */
const MAX_SLOWED_URLS = 6;

/** Eighths add up exactly. */
const LANE_STEP = 1 / 8;
/** A slice that mostly waits still costs memory, a lease and a connection. */
export const MIN_LANES = 1 / 4;

export interface SliceSize {
  /** Requests that it may have open. */
  slots: number;
  /** The share of a worker's capacity that it takes: the requests that it has open on average. */
  lanes: number;
  maxUrls: number;
  msPerUrl: number;
}

/** What the worker that is to get a slice brings to it. */
export interface Room {
  freeLanes: number;
  /** Of its recent pages. It stands in for the latency of a host that is new. */
  meanResponseMs: number | null;
}

export function sizeSlice(health: HostHealth, delayMs: number, freeSlots: number, room: Room): SliceSize {
  const latencyMs = Math.max(health.latencyMs ?? room.meanResponseMs ?? ASSUMED_LATENCY_MS, 1);
  const wholeLanes = Math.floor(room.freeLanes);
  const slots = delayMs > 0 ? freeSlots : Math.min(freeSlots, wholeLanes, MAX_SLICE_SLOTS);
  const openAtOnce = delayMs > 0 ? Math.ceil(latencyMs / delayMs / LANE_STEP) * LANE_STEP : slots;
  const lanes = clamp(openAtOnce, MIN_LANES, Math.min(slots, wholeLanes));
  const msPerUrl = Math.max(delayMs, latencyMs / slots);
  const most = health.slowdownMs > 0 ? MAX_SLOWED_URLS : MAX_SLICE_URLS;
  return { slots, lanes, msPerUrl, maxUrls: clamp(Math.floor(TARGET_MS / msPerUrl), Math.ceil(lanes), most) };
}
