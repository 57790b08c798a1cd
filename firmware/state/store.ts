import { encode } from "./encoding.js";
import { readGlass, saveGlass } from "./glass.js";
import { countPages, load, save } from "./journal.js";
import { readSettings } from "./settings.js";
import { decodeContent } from "./stored-content.js";

/* eslint-disable @typescript-eslint/explicit-function-return-type -- The type would list each name again. */

/**
 * The code that reads and writes the state. It stands apart so that it is in RAM only while it is needed.
 * @ownsHelpers
 */
export function openStore() {
  return { countPages, decodeContent, encode, load, readGlass, readSettings, save, saveGlass };
}
