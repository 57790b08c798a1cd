import { DIAGNOSTICS_FILE } from "../../../firmware/build.js";
import type { Image } from "../../build/image.js";
import { cached } from "../../cache/cache.js";
import type { Boot } from "../engines/engine.js";
import { bytesOf } from "../engines/node-radios.js";
import { LEAST_FREE_STACK_BYTES } from "../nrf52/limits.js";
import { COPYING, EVAL_BYTES, MEMORY_CALL_BYTES } from "./frames.js";
import type { StackGauge } from "./gauge.js";
import { instrument } from "./instrument.js";
import { FIRST_PLACE } from "./places.js";
import { describeShortfall } from "./shortfall.js";

/** The stand-ins that have to do with the stack. */
export interface StackNatives {
  E: { toFlatString(...parts: unknown[]): string };
  process: { memory(): object };
  $libraries: {
    Storage: { read(name: string): string | undefined };
    Flash: { write(bytes: string, address: number): void };
    crypto: { SHA256(message: unknown): ArrayBuffer };
  };
}

const instrumented = new Map<string, string>();

function instrumentOnce(script: string, firstPlace: number, depth: number): string {
  if (!instrumented.has(script)) {
    const recipe = { code: import.meta.url, inputs: [script, firstPlace, depth] };
    instrumented.set(
      script,
      cached(recipe, () => instrument(script, firstPlace, depth)),
    );
  }
  return instrumented.get(script)!;
}

export function gaugedScript({ script }: Image): string {
  return instrumentOnce(script, FIRST_PLACE.image, 0);
}

/** Starts a line of the simulator's own, whose frames a chip would not have. */
export const UNGAUGED = "/* ungauged */";

/** An event of the radio's is not typed on a chip. A line that does not parse is left for the engine to refuse. */
export function gaugedLine(line: string): string {
  if (line.startsWith(UNGAUGED) || line.startsWith("$radio.")) return line;
  try {
    return instrument(line, FIRST_PLACE.typed);
  } catch {
    return line;
  }
}

/** Has the stand-ins take stack as the natives do, and tell how much is free. */
export function gaugeNatives({ E, process, $libraries }: StackNatives, gauge: StackGauge): void {
  const { Storage, Flash, crypto } = $libraries;
  const [{ toFlatString }, { memory }, { read }, { write }, { SHA256 }] = [E, process, Storage, Flash, crypto];
  let lastFlat: string | undefined;
  const copied = (bytes: unknown): number => (bytes === lastFlat ? 0 : bytesOf(bytes).length);

  E.toFlatString = (...parts): string => (lastFlat = toFlatString(...parts));
  process.memory = (): object => ({ ...memory(), stackFree: Math.max(0, gauge.freeBytes - MEMORY_CALL_BYTES) });
  Storage.read = (name): string | undefined => {
    const file = read(name);
    return file && name === DIAGNOSTICS_FILE ? instrumentOnce(file, FIRST_PLACE.diagnostics, EVAL_BYTES) : file;
  };
  Flash.write = (bytes, address): void => {
    gauge.take(COPYING.flashWrite + copied(bytes));
    write(bytes, address);
  };
  crypto.SHA256 = (message): ArrayBuffer => {
    gauge.take(COPYING.sha256 + copied(message));
    return SHA256(message);
  };
}

/** Makes a run from Espruino's idle loop. If it leaves less stack than the radio needs, and than before, that is a violation. */
export function checkStackIn(run: () => void, gauge: StackGauge, { image, hardware }: Boot): void {
  const limit = Math.min(gauge.leastFreeBytes, LEAST_FREE_STACK_BYTES);
  gauge.start();
  try {
    run();
  } finally {
    if (gauge.leastFreeBytes < limit) hardware.recorder.violation(describeShortfall(gauge, image));
  }
}
