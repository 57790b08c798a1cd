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

const STRING_8 = "\xd1";
const STRING_16 = "\xd2";
const ZERO = "\xd3";
const INTEGER_8 = "\xd4";
const INTEGER_16 = "\xd5";

function tokenLength(bytes: string, at: number): number {
  if (bytes[at] === STRING_8) return 2 + bytes.charCodeAt(at + 1);
  if (bytes[at] === STRING_16) return 3 + bytes.charCodeAt(at + 1) + 256 * bytes.charCodeAt(at + 2);
  return bytes[at] === INTEGER_16 ? 3 : bytes[at] === INTEGER_8 ? 2 : 1;
}

/** A tokenised integer needs no space after it, and one of a single digit is a byte shorter as text. */
function shortenIntegers(bytes: string): string {
  let shortened = "";
  for (let at = 0; at < bytes.length;) {
    let token = bytes.slice(at, at + tokenLength(bytes, at));
    at += token.length;
    if ([ZERO, INTEGER_8, INTEGER_16].includes(token[0]) && bytes[at] === " ") at++;
    const value = token[0] === INTEGER_8 ? token.charCodeAt(1) : Infinity;
    // These would be read as more of the number.
    if (value < 10 && !/[\d._e]/i.test(bytes.charAt(at))) token = String(value);
    shortened += token;
  }
  return shortened;
}

/** The bytes that Espruino stores and runs for a script. Outside its strings, the script must be ASCII. */
export function pretokenise(script: string): Buffer {
  return Buffer.from(shortenIntegers(tools.Plugins.Pretokenise.tokenise(script)), "latin1");
}
