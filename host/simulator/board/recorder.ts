import type { Clock } from "./clock.js";

export type CommandEntry = { t: number; cmd: string; data: string; read?: string };
export type TraceEntry = CommandEntry | { t: number; reset: true };

export function hex(byte: number): string {
  return byte.toString(16).padStart(2, "0");
}

/** What crossed the bus, and what broke the rules. */
export class Recorder {
  readonly trace: TraceEntry[] = [];
  readonly violations: string[] = [];
  /** A long run would fill the memory with frames. */
  keepsTrace = true;
  private isExcusing = false;

  constructor(private readonly clock: Clock) {}

  private get time(): number {
    return Math.round(this.clock.now * 1000) / 1000;
  }

  reset(): void {
    if (this.keepsTrace) this.trace.push({ t: this.time, reset: true });
  }

  command(code: number): CommandEntry {
    const entry = { t: this.time, cmd: hex(code), data: "" };
    if (this.keepsTrace) this.trace.push(entry);
    return entry;
  }

  /** What `event` breaks is no fault of the firmware's. */
  excuse(event: () => void): void {
    this.isExcusing = true;
    event();
    this.isExcusing = false;
  }

  /** A breach that repeats, as for each byte of a frame, is listed once. */
  violation(message: string): void {
    if (this.isExcusing) return;
    if (!this.violations.at(-1)?.endsWith(` ms: ${message}`)) this.violations.push(`${this.time} ms: ${message}`);
  }
}
