import { createContext, Script } from "node:vm";
import type { Image } from "../../build/image.js";
import { messageOf } from "../../errors.js";
import { countingScript, EVENT_CYCLES } from "../energy/cycles.js";
import { StackGauge } from "../stack/gauge.js";
import { checkStackIn, gaugedLine, gaugedScript, gaugeNatives, type StackNatives } from "../stack/stack-check.js";
import { HANG_MS, type Boot, type Engine } from "./engine.js";
import { espruinoGlobals, runningMachine, type Callback } from "./node-globals.js";
import { NodeRadios } from "./node-radios.js";

const HANG_CYCLES = 1e11;
const FIRE = new Script("$callbacks.get($id)()");

const BODIES = {
  plain: (image: Image): string => image.script,
  counting: (image: Image): string => countingScript(image.script),
  gauged: gaugedScript,
};
type Mode = keyof typeof BODIES;

/** An ESP32 boots thousands of times in a long run. */
const compiled = new WeakMap<Image, Partial<Record<Mode, Script>>>();

function compile(image: Image, mode: Mode): Script {
  if (!compiled.has(image)) compiled.set(image, {});
  return (compiled.get(image)![mode] ??= new Script(
    `this.global = this; (($spend, $stack) => { ${BODIES[mode](image)} })($spend, $stack)`,
  ));
}

/** A metered run lasts for days and goes no deeper than its first update, so it is spared the gauge. */
function modeOf({ image, spend }: Boot): Mode {
  if (spend) return "counting";
  return image.board.chip === "nrf52832" ? "gauged" : "plain";
}

/** Runs the minified bundle on Node, among stand-ins for Espruino's globals. `$stack` follows an nRF52832's stack. */
export async function bootNode(boot: Boot, $stack = new StackGauge()): Promise<Engine> {
  const { image, machine, terminal, spend } = boot;
  const mode = modeOf(boot);
  const callbacks = new Map<number, Callback>();
  const radios = new NodeRadios(runningMachine(boot), spend);
  let spentInThisRun = 0;
  const $spend = (cycles: number): void => {
    if ((spentInThisRun += cycles) > HANG_CYCLES) throw new Error("the firmware hangs");
    spend!(cycles);
  };
  const globals = espruinoGlobals(boot, callbacks, radios);
  if (mode === "gauged") gaugeNatives(globals as StackNatives, $stack);
  const context = createContext({ ...globals, $callbacks: callbacks, $spend, $stack });
  // A timeout costs a thread for each run, and counted code ends a hang by itself.
  const limit = spend ? {} : { timeout: HANG_MS };
  context.require = (name: string): unknown => context.$libraries[name];
  const run = async (script: () => Script): Promise<void> => {
    try {
      spentInThisRun = 0;
      checkStackIn(() => script().runInContext(context, limit), $stack, boot);
    } catch (error) {
      if (!machine.halt) terminal.uncaught(messageOf(error));
    }
  };
  await run(() => compile(image, mode));
  return {
    evaluate: (line: string): Promise<void> => run(() => new Script(mode === "gauged" ? gaugedLine(line) : line)),
    fire(id: number): Promise<void> {
      context.$id = id;
      spend?.(EVENT_CYCLES);
      return run(() => FIRE);
    },
    peakBlocks: (): null => null,
    close: async (): Promise<void> => radios.close(),
  };
}
