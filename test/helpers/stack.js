import { buildImage } from "../../host/build/image.js";
import { ownPath } from "../../host/files.js";
import { bootNode } from "../../host/simulator/engines/node.js";
import { StackGauge } from "../../host/simulator/stack/gauge.js";
import { loadLayouts } from "../../host/tags/custom-layout.js";
import { loadBoard } from "../../host/target/boards.js";
import { loadPanel } from "../../host/target/panels.js";
import { boot } from "./label.js";

export const SIDE_BAR = ownPath("examples", "layouts", "side-bar.ts");
export const TOO_DEEP = ownPath("test", "host", "simulator", "stack", "too-deep.ts");

/** As in a shop, with no bench file. */
export async function imageWithLayout(path, panel = "e0213a189", board = "mdbt42q") {
  const image = await buildImage(loadBoard(board), loadPanel(panel), [], await loadLayouts([path]));
  return { ...image, bench: undefined };
}

/** A label on Node, with the gauge of its stack. */
export async function bootGauged(image, conditions) {
  const gauge = new StackGauge();
  const label = await boot(image, (start) => bootNode(start, gauge), conditions);
  return { label, gauge };
}
