import { journal } from "../memory.js";
import type { Glass } from "./glass.js";
import { save } from "./journal.js";
import type { Saved } from "./page.js";

export function readGlass(): Glass {
  return JSON.parse(journal.saved.savedGlass || "{}") as Glass;
}

/** With `others`, in one step. */
export function saveGlass(glass: Glass, others?: Saved): void {
  save(Object.assign({ savedGlass: JSON.stringify(glass) }, others || {}));
}
