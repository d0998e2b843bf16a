/** The time that a page has left. It stands still while the page waits for its turn at the host. */
export class Deadline {
  private timer: NodeJS.Timeout | undefined;
  private endsAt = 0;
  private pauses = 0;

  constructor(
    private heldMs: number,
    private readonly onExpiry: () => void,
  ) {
    this.run();
  }

  get leftMs(): number {
    return this.pauses > 0 ? this.heldMs : Math.max(this.endsAt - performance.now(), 0);
  }

  async excluding<Value>(wait: Promise<Value>): Promise<Value> {
    this.stop();
    try {
      return await wait;
    } finally {
      if (--this.pauses === 0) this.run();
    }
  }

  /** Gives this much more, once the time has run out. */
  extend(ms: number): void {
    this.heldMs = ms;
    this.run();
  }

  stop(): void {
    this.heldMs = this.leftMs;
    this.pauses += 1;
    clearTimeout(this.timer);
  }

  private run(): void {
    this.endsAt = performance.now() + this.heldMs;
    this.timer = setTimeout(this.onExpiry, this.heldMs);
  }
}
