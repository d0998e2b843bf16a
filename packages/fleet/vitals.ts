import type { Vitals } from '../contracts/work.js';

/** About the last hundred pages count in the rates. */
const RECENT_WEIGHT = 0.01;

export class VitalsMeter {
  load = 0;
  private pages = 0;
  private successRate = 0;
  private meanResponseMs = 0;
  private lastCpu = process.cpuUsage();
  private lastReadAt = performance.now();

  constructor(readonly capacity: number) {}

  note(succeeded: boolean, durationMs: number): void {
    this.pages += 1;
    const weight = Math.max(1 / this.pages, RECENT_WEIGHT);
    this.successRate += (Number(succeeded) - this.successRate) * weight;
    this.meanResponseMs += (durationMs - this.meanResponseMs) * weight;
  }

  read(): Vitals {
    const { user, system } = process.cpuUsage(this.lastCpu);
    const elapsedMs = Math.max(performance.now() - this.lastReadAt, 1);
    this.lastCpu = process.cpuUsage();
    this.lastReadAt = performance.now();
    return {
      capacity: this.capacity,
      load: this.load,
      pages: this.pages,
      successRate: this.pages > 0 ? Math.round(this.successRate * 1000) / 1000 : null,
      meanResponseMs: this.pages > 0 ? Math.round(this.meanResponseMs * 10) / 10 : null,
      memoryBytes: process.memoryUsage.rss(),
      cpuPercent: Math.round((user + system) / elapsedMs / 10),
    };
  }
}
