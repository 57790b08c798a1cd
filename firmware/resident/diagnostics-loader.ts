import type { Diagnostics } from "../api.js";
import { BUILD, DIAGNOSTICS_FILE } from "../build.js";

/** Loads the diagnostic calls from their own file. They hold RAM only for as long as the result is kept. */
export function loadDiagnostics(): Diagnostics {
  const file = require("Storage").read(DIAGNOSTICS_FILE);
  if (!file) throw new Error(`this call needs ${DIAGNOSTICS_FILE} in Storage`);
  // The file knows the image only by its minified names.
  if (!file.includes(BUILD)) {
    throw new Error(DIAGNOSTICS_FILE + " is from another build: write the one that came with this image");
  }
  return loadFrom(file, import("shelfink:diagnostics"));
}
