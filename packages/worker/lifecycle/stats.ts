import type { WorkerStats } from '../../contracts/fleet.js';

/** About the last hundred pages count in the rates. */
const RECENT_WEIGHT = 0.01;
/** Over a shorter time, the share of a CPU is mostly noise. */
const CPU_WINDOW_MS = 500;

export type TrackRecord = Pick<WorkerStats, 'pages' | 'successRate' | 'meanResponseMs'>;

export const NO_RECORD: TrackRecord = { pages: 0, successRate: null, meanResponseMs: null };

export function withPage(
  { pages, successRate, meanResponseMs }: TrackRecord,
  succeeded: boolean,
  durationMs: number,
): TrackRecord {
  const weight = Math.max(1 / (pages + 1), RECENT_WEIGHT);
  const toward = (mean: number | null, value: number): number => (mean ?? 0) + (value - (mean ?? 0)) * weight;
  return {
    pages: pages + 1,
    successRate: toward(successRate, Number(succeeded)),
    meanResponseMs: toward(meanResponseMs, durationMs),
  };
}

export class StatsMeter {
  load = 0;
  private record = NO_RECORD;
  private cpu = { usage: process.cpuUsage(), at: performance.now(), percent: 0 };

  constructor(readonly capacity: number) {}

  note(succeeded: boolean, durationMs: number): void {
    this.record = withPage(this.record, succeeded, durationMs);
  }

  read(): WorkerStats {
    const elapsedMs = performance.now() - this.cpu.at;
    if (elapsedMs >= CPU_WINDOW_MS) {
      const { user, system } = process.cpuUsage(this.cpu.usage);
      this.cpu = {
        usage: process.cpuUsage(),
        at: performance.now(),
        percent: Math.round((user + system) / elapsedMs / 10),
      };
    }
    const { capacity, load, record, cpu } = this;
    return {
      capacity,
      load: Math.ceil(load),
      ...record,
      memoryBytes: process.memoryUsage.rss(),
      cpuPercent: cpu.percent,
    };
  }
}
