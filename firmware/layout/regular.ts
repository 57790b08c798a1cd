import type { Tag } from "../api.js";
import { BLACK, RED, type ByRole, type Face, type Item, type Page, type TextItem } from "./display-list.js";
import { EAN13_MODULES, EAN13_QUIET_LEFT, ean13Runs } from "./ean13.js";
import { fitPrice, placePrice, requireWhole, splitPrice } from "./price.js";
import { baselineOf, textItem, wrap } from "./text.js";

/** At the panels' pitches, a wider module would pass the 0.66 mm that tills expect. */
const MAX_MODULE_PIXELS = 3;

/** The part of the page that is still free, and what has been placed around it. */
interface Sheet {
  items: Item[];
  margin: number;
  left: number;
  right: number;
  top: number;
  bottom: number;
}

function place(sheet: Sheet, item: Item, x: number, y: number): void {
  item.x = x;
  item.y = y;
  sheet.items.push(item);
}

function addName(sheet: Sheet, name: string, face: Face, size: number, maxLines: number): void {
  const room = (sheet.right - sheet.left - 1) / textItem("", face, size).scale;
  for (const line of wrap(name, face, room, maxLines)) {
    const item = textItem(line, face, size);
    place(sheet, item, sheet.left, sheet.top);
    sheet.top += item.height;
  }
}

/** Puts the barcode and its digits at the foot, and returns the x at which its quiet zone ends. */
function addBarcode(sheet: Sheet, barcode: string, page: Page, face: Face): number {
  const module = Math.min(MAX_MODULE_PIXELS, Math.floor(page.width / EAN13_MODULES));
  // Bars without their quiet zones would not scan, so a page too narrow for them gets the digits alone.
  const width = module ? EAN13_MODULES * module : page.width;
  const height = page.height >> 3;
  // A barcode that leaves no useful room beside it is centred. Otherwise it goes as far left as its quiet zone allows.
  const spare = page.width - width;
  const wanted = spare < page.width / 4 ? (spare >> 1) - 2 * module : sheet.left - EAN13_QUIET_LEFT * module;
  const x = Math.max(0, wanted);
  const bars = { x, y: 0, width, height, ink: BLACK, runs: ean13Runs(barcode), module, quietLeft: EAN13_QUIET_LEFT };
  const digits = textItem(barcode[0] + " " + barcode.slice(1, 7) + " " + barcode.slice(7), face, 0);
  sheet.bottom -= digits.height;
  place(sheet, digits, x + 2 * module + ((width - digits.width) >> 1), sheet.bottom);
  if (module) {
    sheet.bottom -= height + 1;
    place(sheet, bars, x, sheet.bottom);
  }
  sheet.bottom -= sheet.margin >> 1;
  return x + width;
}

/**
 * The regular tag: the name on top, the barcode at the foot, and the price as large as the rest allows.
 * @ownsHelpers
 */
export function layOutRegular(tag: Tag, page: Page, faces: ByRole<Face>): Item[] {
  const margin = Math.max(4, page.width >> 5);
  const nameSize = Math.round(Math.min(page.width, page.height) / 14);
  // Scaled past this, the corners of the outlines begin to show.
  const tallest = faces.priceFace.capHeight;
  const sheet: Sheet = {
    items: [],
    margin,
    left: margin,
    right: page.width - margin,
    top: margin - 3,
    bottom: page.height - margin + 2,
  };
  addName(sheet, tag.name, faces.nameFace, nameSize, page.width < page.height ? 4 : faces.nameFace.scalable ? 3 : 2);
  const footerLeft = tag.barcode ? addBarcode(sheet, tag.barcode, page, faces.barcodeFace) : sheet.right;

  sheet.top += (3 * margin) >> 2;

  const parts = splitPrice(tag.price, faces, nameSize);
  const width = sheet.right - sheet.left;
  // The tallest digits that leave so much of the free room across and down.
  const sizeLeaving = (across: number, down: number): number =>
    Math.min(tallest, fitPrice(parts, faces.priceFace, width - across, sheet.bottom - sheet.top - down));
  let size = sizeLeaving(0, 0);
  let besidePrice: TextItem | undefined;

  if (tag.unitPrice) {
    requireWhole("unitPrice", tag.unitPrice, faces.detailFace);
    const unitSize = Math.round((4 * nameSize) / 5);
    const footerRoom = sheet.right - footerLeft;
    // It is bold where that costs the price nothing.
    let unitPrice = textItem(tag.unitPrice, faces.nameFace, unitSize);
    if (unitPrice.width > footerRoom && sizeLeaving(unitPrice.width + 2 * margin, 0) < size) {
      unitPrice = textItem(tag.unitPrice, faces.detailFace, unitSize);
    }
    if (unitPrice.width > width) throw new Error("unitPrice is too long for this panel");
    // It goes where it costs the price least: beside the barcode, beside the price, or on a line of its own.
    const sizeBeside = sizeLeaving(unitPrice.width + 2 * margin, 0);
    const sizeAbove = sizeLeaving(0, unitPrice.height);
    if (unitPrice.width <= footerRoom) {
      place(sheet, unitPrice, sheet.right - unitPrice.width, sheet.bottom + (margin >> 1));
    } else if (sizeBeside > sizeAbove) {
      size = sizeBeside;
      besidePrice = unitPrice;
    } else {
      size = sizeAbove;
      sheet.bottom -= unitPrice.height;
      place(sheet, unitPrice, sheet.right - unitPrice.width, sheet.bottom);
    }
  }

  // Smaller than this, a price no longer stands out from the name.
  if (size < 2 * nameSize) throw new Error("price is too long for this panel");
  const amount = textItem(parts.amount, faces.priceFace, size);
  amount.ink = page.hasRed ? RED : BLACK;
  const baseline = ((sheet.top + sheet.bottom - amount.height) >> 1) + baselineOf(amount);
  if (besidePrice) place(sheet, besidePrice, sheet.left, baseline - baselineOf(besidePrice));
  return sheet.items.concat(placePrice(parts, amount, sheet.right, baseline));
}
