// The bundle alone, for rollup's own command and its watch mode:
//   npx rollup -c --environment BOARD:mdbt42q,PANEL:e0213a189
// `shelfink build` uses the same options, then checks and pretokenises the result.
import { bundleOptions } from "./dist/host/build/bundle.js";
import { loadBoard } from "./dist/host/target/boards.js";
import { loadPanel } from "./dist/host/target/panels.js";

const options = bundleOptions(loadBoard(process.env.BOARD ?? "mdbt42q"), loadPanel(process.env.PANEL ?? "e0213a189"));

export default { ...options, output: { ...options.output, dir: "out" } };
