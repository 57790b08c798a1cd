import { createContext, Script } from "node:vm";
import type { Image } from "../../build/image.js";
import { messageOf } from "../../errors.js";
import { countingScript } from "../energy/cycles.js";
import { HANG_MS, type Boot, type Engine } from "./engine.js";
import { espruinoGlobals, runningMachine, type Callback } from "./node-globals.js";
import { NodeRadios } from "./node-radios.js";

const HANG_CYCLES = 1e11;
const FIRE = new Script("$callbacks.get($id)()");
/** An ESP32 boots thousands of times in a long run. */
const compiled = { plain: new WeakMap<Image, Script>(), counting: new WeakMap<Image, Script>() };

function compile(image: Image, counts: boolean): Script {
  const scripts = counts ? compiled.counting : compiled.plain;
  if (!scripts.has(image)) {
    const body = counts ? countingScript(image.script) : image.script;
    scripts.set(image, new Script(`this.global = this; (($spend) => { ${body} })($spend)`));
  }
  return scripts.get(image)!;
}

/** Runs the minified bundle on Node, among stand-ins for Espruino's globals. */
export async function bootNode(boot: Boot): Promise<Engine> {
  const { image, machine, terminal, spend } = boot;
  const callbacks = new Map<number, Callback>();
  const radios = new NodeRadios(runningMachine(boot), spend);
  let spentInThisRun = 0;
  const $spend = (cycles: number): void => {
    if ((spentInThisRun += cycles) > HANG_CYCLES) throw new Error("the firmware hangs");
    spend!(cycles);
  };
  const context = createContext({ ...espruinoGlobals(boot, callbacks, radios), $callbacks: callbacks, $spend });
  // A timeout costs a thread for each run, and counted code ends a hang by itself.
  const limit = spend ? {} : { timeout: HANG_MS };
  context.require = (name: string): unknown => context.$libraries[name];
  const run = async (script: () => Script): Promise<void> => {
    try {
      spentInThisRun = 0;
      script().runInContext(context, limit);
    } catch (error) {
      if (!machine.halt) terminal.uncaught(messageOf(error));
    }
  };
  await run(() => compile(image, spend !== undefined));
  return {
    evaluate: (line: string): Promise<void> => run(() => new Script(line)),
    fire(id: number): Promise<void> {
      context.$id = id;
      return run(() => FIRE);
    },
    peakBlocks: (): null => null,
    close: async (): Promise<void> => radios.close(),
  };
}
