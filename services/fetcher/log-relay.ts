import type { DeviceLog } from '../../packages/contracts/device.js';

const MAX_UNSENT = 100;

/** Keeps a device's latest warnings and errors until a heartbeat has carried them to the server's log. */
export class LogRelay {
  private lines: DeviceLog[] = [];

  /** Takes one line of the JSON log. */
  readonly write = (line: string): void => {
    const { level, msg, pid, hostname, ...context } = JSON.parse(line) as Record<string, unknown>;
    this.lines = [...this.lines.slice(1 - MAX_UNSENT), { level: String(level), message: String(msg), context }];
  };

  unsent(): DeviceLog[] {
    return this.lines;
  }

  markSent(sent: DeviceLog[]): void {
    this.lines = this.lines.filter((line) => !sent.includes(line));
  }
}
