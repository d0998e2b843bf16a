// Whether a host is down is judged for each job apart, since what fails may be that job's pages, proxy or headers.
import type { HostReport } from '../contracts/work.js';

/** How a host has treated one job. */
export interface Standing {
  /** A URL that it has served. Asking for it again tells broken pages from a host that is down. */
  witness: string | null;
  failuresInARow: number;
  /** Rests taken since it last served the job. After each, one slice probes it. */
  rests: number;
  downForMs: number;
}

export const NO_STANDING: Standing = { witness: null, failuresInARow: 0, rests: 0, downForMs: 0 };

export interface Patience {
  retries: number;
  backoffMs: number;
  patienceMs: number;
}

export interface StandingVerdict {
  standing: Standing;
  /** The job leaves the host alone for this long. */
  restMs: number;
  /** The job's remaining URLs on this host should fail without a request. */
  giveUp: boolean;
}

export const FAILURES_BEFORE_REST = 8;
const MIN_REST_MS = 100;
const MAX_REST_MS = 60_000;

/** Takes in how one slice went. */
export function judgeStanding(
  before: Standing,
  report: HostReport,
  wasProbe: boolean,
  { retries, backoffMs, patienceMs }: Patience,
): StandingVerdict {
  const kept = report.served > 0 ? NO_STANDING : before;
  const standing = {
    ...kept,
    witness: report.witness ?? before.witness,
    failuresInARow: kept.failuresInARow + report.failuresInARow,
  };
  const { witness, failuresInARow, rests, downForMs } = standing;
  // Slices that were out when the first rest began tell nothing new.
  const isDown = rests > 0 ? wasProbe : report.witnessRefused || failuresInARow >= FAILURES_BEFORE_REST;
  if (report.failuresInARow === 0 || !isDown) return { standing, restMs: 0, giveUp: false };

  const patienceLeftMs = witness === null ? Infinity : Math.max(patienceMs - downForMs, 0);
  const giveUp = witness === null ? rests > retries + 2 : rests > 0 && patienceLeftMs === 0;
  const restMs = Math.min(Math.max(backoffMs, MIN_REST_MS) * 2 ** rests, MAX_REST_MS, patienceLeftMs);
  return { standing: { ...standing, rests: rests + 1 }, restMs, giveUp };
}
