import type { Attachment } from "../api.js";
import { floor, min } from "../math.js";
import { cut } from "./boxes.js";
import { BLACK, QR_QUIET_MODULES, type Box, type Faces, type Item } from "./display-list.js";
import { eanRuns } from "./ean.js";
import { textItem } from "./text.js";

/** Phones read no smaller module from these panels. */
const LEAST_QR_MODULE = 2;

/** Sets a barcode and its text at the foot of an area, and returns the room beside them. */
export function addBarcode(
  add: (item: Item) => void,
  code: string | Attachment,
  faces: Faces,
  area: Box,
  height: number,
  mostModule: number,
): Box {
  let text = code[1] as string;
  let runs = code[2] as string;
  let quietLeft = 10;
  let modules = 20;
  if (typeof code == "string") {
    runs = eanRuns(code);
    // An EAN-13 that starts with a zero is a UPC-A, so both get the wider quiet zone of each.
    const isShort = code.length == 8;
    const isUpc = code.length == 12 || code[0] == "0";
    quietLeft = isShort ? 7 : 11;
    modules = isShort ? 14 : isUpc ? 20 : 18;
    const half = code.length >> 1;
    text = (code.slice(0, -2 * half) + " " + code.slice(-2 * half, -half) + " " + code.slice(-half)).trim();
  }
  for (const run of runs.split("")) modules += +run;
  // Bars without their quiet zones would not scan, so an area too narrow for them gets the text alone.
  const module = min(mostModule, floor(area.width / modules));
  const width = module ? modules * module : area.width;
  const isDigits = !faces.barcodeFace.measure(text).unrenderableChars;
  const label = textItem(text, isDigits ? faces.barcodeFace : faces.detailFace, height >> 2);
  const labelHeight = label.width > width ? 0 : label.height + 1;
  const strip = cut(area, "bottom", (module && height) + labelHeight);
  // A barcode that leaves no useful room beside it is centred.
  const spare = strip.width - width;
  if (spare < strip.width / 4) cut(strip, "left", spare >> 1);
  const box = cut(strip, "left", width);
  if (module) add({ x: box.x, y: box.y, width, height, ink: BLACK, runs, module, quietLeft: quietLeft * module });
  if (labelHeight) {
    label.x = box.x + ((width - label.width) >> 1);
    label.y = box.y + box.height - label.height;
    add(label);
  }
  return strip;
}

/** Sets a QR code in the top right of an area, if it fits `size` pixels. */
export function addQr(add: (item: Item) => void, code: string | Attachment, area: Box, size: number): Box | undefined {
  if (typeof code == "string") throw new Error("qr must be encoded by the host: see prepareTag");
  const modules = (code[1] as number) + 2 * QR_QUIET_MODULES;
  const module = floor(min(size, min(area.width, area.height)) / modules);
  if (module < LEAST_QR_MODULE) return;
  const side = modules * module;
  const item = {
    x: area.x + area.width - side,
    y: area.y,
    width: side,
    height: side,
    ink: BLACK,
    bits: code[2],
    module,
  };
  add(item);
  return item;
}
