// Samples the RAM in use.
import { send } from "./pipes.js";

/** What must stay in RAM, since it would on a board. */
export const held: Record<string, unknown> = {};
const measure = process.memory;
let peak = 0;
let largestBuffer = 0;

export function sample(): void {
  peak = Math.max(peak, measure().usage);
}

/** The firmware sizes its band by the RAM in use, of which the harness is no part on a board. */
export function hideFromFirmware(blocks: number): void {
  process.memory = (): MemoryUse => {
    const memory = measure();
    memory.usage -= blocks;
    return memory;
  };
}

/** Ends a wake. */
export function reportIdle(): void {
  sample();
  send("idle", [peak, largestBuffer, E.getErrorFlags().join(" ")]);
  // No band outlives a wake, so each wake's peak is converted with its own.
  peak = largestBuffer = 0;
}

// RAM peaks inside these calls, when the stack is deepest and a polygon's points are unpacked, or a tag is read
// or stored.
const sampled = (native: () => unknown): (() => unknown) =>
  function (this: unknown): unknown {
    sample();
    return native.apply(this, arguments);
  };
for (const name of ["fillPoly", "drawString", "stringMetrics"]) {
  Graphics.prototype[name] = sampled(Graphics.createArrayBuffer(8, 1, 1)[name]);
}
for (const name of ["CRC32", "decodeUTF8"]) E[name] = sampled(E[name] as () => unknown);
const createArrayBuffer = Graphics.createArrayBuffer;
Graphics.createArrayBuffer = function (width: number, height: number): Methods {
  largestBuffer = Math.max(largestBuffer, (width * height) / 8);
  return createArrayBuffer.apply(Graphics, arguments) as Methods;
};
