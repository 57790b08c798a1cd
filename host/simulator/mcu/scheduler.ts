import type { Clock } from "../board/clock.js";
import type { Recorder } from "../board/recorder.js";

/** No wait within an update is longer. */
export const LONGEST_WAIT_MS = 90_000;

/** Espruino's timers and watches, in virtual time. */
export class Scheduler {
  /** For a chip that watches its own pins. */
  onLookForEdges: () => void = () => {};
  /** Those that have fired and wait for the interpreter. */
  private due: number[] = [];
  private stopHardwareTimer: (() => void) | undefined;
  private readonly timers = new Map<number, { milliseconds: number; cancel: () => void }>();
  private readonly watches = new Map<number, { read: () => number; level: number }>();

  constructor(
    private readonly clock: Clock,
    private readonly recorder: Recorder,
  ) {}

  get isWatching(): boolean {
    return this.watches.size > 0;
  }

  get isDue(): boolean {
    return this.due.length > 0;
  }

  /** Whether the label waits for more than its next wake. */
  get isAtWork(): boolean {
    return this.due.length > 0 || [...this.timers.values()].some(({ milliseconds }) => milliseconds <= LONGEST_WAIT_MS);
  }

  startTimer(id: number, milliseconds: number): void {
    if (!(typeof milliseconds === "number" && milliseconds >= 0)) throw new Error(`a timer of ${milliseconds} ms`);
    const cancel = this.clock.after(milliseconds, () => this.due.push(id));
    this.timers.set(id, { milliseconds, cancel });
  }

  /** Runs `action` without waking the interpreter, unless the chip stops first. */
  startHardwareTimer(milliseconds: number, action: () => void): void {
    this.stopHardwareTimer = this.clock.after(milliseconds, action);
  }

  startWatch(id: number, read: () => number): void {
    this.watches.set(id, { read, level: read() });
  }

  /** Ends a timer or a watch. */
  cancel(id: number): void {
    this.timers.get(id)?.cancel();
    this.timers.delete(id);
    this.watches.delete(id);
    this.due = this.due.filter((other) => other !== id);
  }

  cancelAll(): void {
    this.stopHardwareTimer?.();
    for (const id of [...this.timers.keys(), ...this.watches.keys()]) this.cancel(id);
  }

  /** Fires the watches whose pins have changed. */
  lookForEdges(): void {
    this.onLookForEdges();
    for (const [id, watch] of this.watches) {
      const level = watch.read();
      if (level !== watch.level) this.due.push(id);
      watch.level = level;
    }
  }

  /** Sleeps until a timer or watch fires, and returns it; or nothing, if none does by `limit`. */
  sleep(limit: number): number | undefined {
    while (this.due.length === 0 && this.clock.runNext(limit));
    const id = this.due.shift();
    if (id !== undefined) this.timers.delete(id);
    return id;
  }

  checkAtRest(mostWatches: number, mostTimers: number): void {
    if (this.watches.size > mostWatches) this.recorder.violation("a pin was left watched");
    if (this.timers.size > mostTimers || this.isAtWork) this.recorder.violation("a timer was left running");
  }
}
