import { readdirSync } from "node:fs";
import { ownPath } from "../../host/files.js";

export const SIDE_BAR = ownPath("examples", "layouts", "side-bar.ts");

/** The paths of all the product files in examples/. */
export const EXAMPLE_FILES = readdirSync(ownPath("examples"), { recursive: true })
  .filter((name) => name.endsWith(".csv"))
  .sort()
  .map((name) => ownPath("examples", name));
