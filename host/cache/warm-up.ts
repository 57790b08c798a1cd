// Fills the cache with what every build shares, so that the first is as quick as the rest.
import { rollup } from "rollup";
import { compileFirmware } from "../build/compile-firmware.js";
import { declaredNames } from "../build/declared-names.js";
import { ownPath } from "../files.js";
import { fontFilesFor } from "../fonts/font-sets.js";
import { loadPanel, panelIds } from "../target/panels.js";

for (const id of panelIds()) fontFilesFor(loadPanel(id));
declaredNames();
const build = await rollup({
  input: ownPath("firmware", "api.ts"),
  external: () => true,
  plugins: [compileFirmware()],
});
await build.close();
