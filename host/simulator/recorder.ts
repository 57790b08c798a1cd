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

  constructor(private readonly clock: Clock) {}

  private get time(): number {
    return Math.round(this.clock.now * 1000) / 1000;
  }

  reset(): void {
    this.trace.push({ t: this.time, reset: true });
  }

  command(code: number): CommandEntry {
    const entry = { t: this.time, cmd: hex(code), data: "" };
    this.trace.push(entry);
    return entry;
  }

  /** A breach that repeats, as for each byte of a frame, is listed once. */
  violation(message: string): void {
    if (!this.violations.at(-1)?.endsWith(` ms: ${message}`)) this.violations.push(`${this.time} ms: ${message}`);
  }
}
