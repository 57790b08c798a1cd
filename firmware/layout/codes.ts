import type { Attachment } from "../api.js";
import { BARCODE_RUNS, BARCODE_TEXT, QR_BITS, QR_MODULES } from "../tag/attachment.js";
import { cut } from "./boxes.js";
import { BAR_MARK, BLACK, QR_QUIET_MODULES, type Box, type Faces, type Item } from "./display-list.js";
import { eanRuns } from "./ean.js";
import { textItem } from "./text.js";

/** Phones read no smaller module from these panels. */
const LEAST_QR_MODULE = 2;
const EAN_8_MODULES = 67;
const EAN_13_MODULES = 95;
// Quiet zones, in modules. A UPC-A has 9 on each side, and an EAN-13 has 11 and 7.
const EAN_8_QUIET = 7;
const EAN_13_QUIET_LEFT = 11;
const EAN_13_QUIET_RIGHT = 7;
const UPC_QUIET = 9;
const CODE_128_QUIET = 10;

/** Sets a barcode and its text at the foot of an area, and returns the room beside them. */
export function addBarcode(
  add: (item: Item) => void,
  code: string | Attachment,
  faces: Faces,
  area: Box,
  height: number,
  mostModule: number,
): Box {
  let text: string;
  let runs: string;
  let quietLeft = CODE_128_QUIET;
  let modules = 2 * CODE_128_QUIET;
  if (typeof code == "string") {
    runs = eanRuns(code);
    const half = code.length >> 1;
    const lead = code.slice(0, code.length % 2);
    const isShort = code.length == 8;
    // An EAN-13 that starts with a zero is a UPC-A, so both get the wider quiet zone of each.
    const quietRight = +lead ? EAN_13_QUIET_RIGHT : UPC_QUIET;
    quietLeft = isShort ? EAN_8_QUIET : EAN_13_QUIET_LEFT;
    modules = isShort ? EAN_8_MODULES + 2 * EAN_8_QUIET : EAN_13_MODULES + EAN_13_QUIET_LEFT + quietRight;
    text = (lead && lead + " ") + code.slice(-2 * half, -half) + " " + code.slice(-half);
  } else {
    text = code[BARCODE_TEXT] as string;
    runs = "";
    for (const run of code[BARCODE_RUNS] as string) {
      const isBar = runs.length % 2 == 0;
      modules += +run;
      runs += +run + (isBar ? BAR_MARK : 0);
    }
  }
  // Bars without their quiet zones would not scan, so an area too narrow for them gets the text alone.
  const module = Math.min(mostModule, Math.floor(area.width / modules));
  const width = module ? modules * module : area.width;
  const measure = faces.barcodeFace.measure(text);
  const label = measure.unrenderableChars
    ? textItem(text, faces.detailFace, height >> 2)
    : textItem(text, faces.barcodeFace, height >> 2, measure);
  const labelHeight = label.width > width ? 0 : label.height + 1;
  const strip = cut(area, "bottom", (module && height) + labelHeight);
  // A barcode that leaves no useful room beside it is centred.
  const spare = strip.width - width;
  const x = strip.x + (spare < strip.width / 4 ? spare >> 1 : 0);
  strip.width = spare + strip.x - x;
  strip.x = x + width;
  if (module) add({ x, y: strip.y, width, height, ink: BLACK, runs, module, quietLeft: quietLeft * module });
  if (labelHeight) {
    label.x = x + ((width - label.width) >> 1);
    label.y = strip.y + strip.height - label.height;
    add(label);
  }
  return strip;
}

/** Sets a QR code in the top right of an area, if it fits `size` pixels. */
export function addQr(add: (item: Item) => void, code: string | Attachment, area: Box, size: number): Box | undefined {
  if (typeof code == "string") throw new Error("qr must be encoded by the host: see prepareTag");
  const modules = (code[QR_MODULES] as number) + 2 * QR_QUIET_MODULES;
  const module = Math.floor(Math.min(size, area.width, area.height) / modules);
  if (module < LEAST_QR_MODULE) return;
  const side = modules * module;
  const item = {
    x: area.x + area.width - side,
    y: area.y,
    width: side,
    height: side,
    ink: BLACK,
    bits: code[QR_BITS],
    module,
  };
  add(item);
  return item;
}
