import { types } from "node:util";
import { ANY_NATIVE, FRAME, FREE_AT_START, INTERRUPT_BYTES, NATIVES, PATTERN } from "./frames.js";

/** In an escape or a set, `*` and `+` repeat nothing. */
const ALL_BUT_REPEATS = /\\.|\[(\\.|[^\]])*\]|[^*+]/g;
/** An endless recursion is followed only so far. */
const LEAST_FOLLOWED_BYTES = -8192;

function patternBytes(value: unknown, extra: number): number {
  if (typeof value !== "object" || !types.isRegExp(value)) return 0;
  return extra + PATTERN.start + PATTERN.repeat * value.source.replace(ALL_BUT_REPEATS, "").length;
}

/** Follows an instrumented script as it runs on Node, and tells how much stack an nRF52832 would have left. */
export class StackGauge {
  leastFreeBytes = Infinity;
  /** The calls that left the least, outermost first. */
  deepestPlaces: number[] = [];

  // For each function that is running, with the script itself first. Plain numbers keep a call cheap.
  private level = 0;
  private readonly freeAtEntry = [0];
  private readonly freeInCall = [0];
  private readonly freeForCallee = [0];
  private readonly places = [0];

  /** In the native function that is being called. */
  get freeBytes(): number {
    return this.freeInCall[this.level];
  }

  clear(): void {
    this.leastFreeBytes = Infinity;
    this.deepestPlaces = [];
  }

  /** Before each run from Espruino's idle loop. */
  start(): void {
    this.level = 0;
    this.freeAtEntry[0] = FREE_AT_START.script;
    this.freeInCall[0] = this.freeForCallee[0] = FREE_AT_START.callback;
    this.places[0] = NaN;
  }

  enter(peak: number, place: number): void {
    const free = this.freeForCallee[this.level++];
    this.freeAtEntry[this.level] = this.freeInCall[this.level] = this.freeForCallee[this.level] = free;
    this.reach(peak, place);
  }

  leave(): void {
    this.level--;
  }

  reach(depth: number, place: number): void {
    this.places[this.level] = place;
    this.note(this.freeAtEntry[this.level] - depth);
  }

  /** `callee` is a function, or a method's name. Passes the call's last argument on. */
  call<Value>(last: Value, depth: number, place: number, callee: unknown, self?: unknown, first?: unknown): Value {
    const { level } = this;
    const { peak, callback = 0 } =
      NATIVES.get(typeof callee === "function" ? callee.name : (callee as string)) ?? ANY_NATIVE;
    const free = this.freeAtEntry[level] - depth;
    this.places[level] = place;
    this.freeInCall[level] = free;
    this.freeForCallee[level] = free - callback;
    this.note(free - INTERRUPT_BYTES - Math.max(peak, patternBytes(self, 0), patternBytes(first, PATTERN.fromString)));
    return last;
  }

  /** For a native function whose need depends on what it is given. */
  take(bytes: number): void {
    this.note(this.freeBytes - FRAME.nativeArguments - bytes);
  }

  private note(free: number): void {
    if (free >= this.leastFreeBytes || this.leastFreeBytes < LEAST_FOLLOWED_BYTES) return;
    this.leastFreeBytes = free;
    this.deepestPlaces = this.places.slice(0, this.level + 1).filter((place) => !Number.isNaN(place));
  }
}
