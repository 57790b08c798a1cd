import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import * as acorn from "acorn";
import { resolveInPackages } from "../files.js";

/** Strings and integers are tokenised too, which Espruino reads from 2v26 on. */
const TOKENISE_EVERYTHING = 2;

// EspruinoTools' entry point patches Node's globals, logs, and probes for serial ports and radios. Its pretokeniser
// needs none of that, so it is loaded alone.
const tools = {
  Config: { PRETOKENISE: TOKENISE_EVERYTHING },
  Core: { Env: { getBoardData: (): undefined => undefined }, Utils: { atob } },
  Plugins: {} as { Pretokenise: { tokenise(code: string): string } },
};
runInNewContext(readFileSync(resolveInPackages("espruino/plugins/pretokenise.js"), "utf8"), { Espruino: tools, acorn });

/** The bytes that Espruino stores and runs for a script. */
export function pretokenise(script: string): Buffer {
  return Buffer.from(tools.Plugins.Pretokenise.tokenise(script), "latin1");
}
