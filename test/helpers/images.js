import { buildImage } from "../../host/build/image.js";
import { ownPath } from "../../host/files.js";
import { loadBoard } from "../../host/target/boards.js";
import { loadPanel } from "../../host/target/panels.js";

const images = new Map();

/** An nRF52's own Storage holds all the bench calls or a second page of state. Most tests want both. */
const ROOMY = { storageBytes: 49152 };

/** `fields` replace those of the board file. */
export function imageOf(panel, fields = {}, board = "mdbt42q") {
  const key = JSON.stringify([board, panel, fields]);
  if (!images.has(key)) images.set(key, buildImage(loadBoard(board, { ...ROOMY, ...fields }), loadPanel(panel)));
  return images.get(key);
}

/** The same for a test that calls `label.set`. On the emulated chip, no other bench call fits beside two pages. */
export function imageOn(engine, panel, fields) {
  return imageOf(panel, engine === "nrf52" ? { benchCalls: "set", ...fields } : fields);
}

/** The same with every bench call, which on the emulated chip leaves the state one page. */
export function benchImageOn(engine, panel, fields) {
  return imageOf(panel, engine === "nrf52" ? { storageBytes: 40960, ...fields } : fields);
}

/** Builds the firmware with one change to a file, made after the type check. */
export function editedImage(panel, file, pattern, replacement, fields) {
  const edit = {
    name: "edit",
    transform(code, id) {
      if (id !== ownPath("firmware", file)) return null;
      const edited = code.replace(pattern, replacement);
      if (edited === code) throw new Error(`${file} has no ${pattern}`);
      return { code: edited, map: null };
    },
  };
  return buildImage(loadBoard("mdbt42q", { ...ROOMY, ...fields }), loadPanel(panel), [edit]);
}

/** As in a shop: the board's own Storage, and no bench file. */
export async function shopImageOf(panel, fields = {}, board = "mdbt42q") {
  const { storageBytes } = loadBoard(board);
  return { ...(await imageOf(panel, { storageBytes, ...fields }, board)), bench: undefined };
}
