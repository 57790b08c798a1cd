import type { Sheet } from "../sheet.js";
import { addBanner, addPrice, addUnitPrice } from "./parts.js";

const MARGIN = 24;
const GAP = 8;
const RULE = 2;
const QR_SIZE = 148;
const BAR_HEIGHT = 48;
const BANNER_HEIGHT = 56;
/** What the header must leave for the price. */
const PRICE_HEIGHT = 140;
const OFFER_PADDING = 36;
/** At this panel's pitch, a wider module would pass the 0.66 mm that tills expect. */
const MOST_MODULE = 3;

/** For the 5.83" panel: a header of brand, name, description and QR code; the price; and a ruled footer. */
export function layOutLarge(sheet: Sheet): void {
  const tag = sheet.tag;
  const isUpright = sheet.height > sheet.width;
  const area = sheet.page(0, 2 * GAP);
  // The barcode's quiet zones serve as its margins.
  const besideBarcode = sheet.barcode(area, BAR_HEIGHT, MOST_MODULE);
  besideBarcode.width -= MARGIN;
  sheet.inset(area, MARGIN, 0);
  const unitPrice = tag.notice ? undefined : addUnitPrice(sheet, besideBarcode, 24);
  if (tag.barcode) {
    sheet.cut(area, "bottom", GAP + RULE);
    const rule = sheet.cut(area, "bottom", RULE);
    sheet.fill(rule, sheet.black);
    sheet.cut(area, "bottom", GAP + 2 * RULE);
  }

  const bannerHeight = tag.deal && !tag.notice ? BANNER_HEIGHT + 2 * GAP : 0;
  const rest =
    bannerHeight +
    2 * GAP +
    PRICE_HEIGHT +
    (tag.wasPrice ? (isUpright ? PRICE_HEIGHT : bannerHeight ? 0 : OFFER_PADDING) : 0);
  const header = sheet.cut(area, "top", area.height - rest);
  const qr = sheet.qr(header, QR_SIZE);
  if (qr) sheet.cut(header, "right", qr.width);
  sheet.paragraph("brand", header, { size: 18, maxHeight: 36 });
  sheet.paragraph("name", header, { size: 34, bold: true, maxHeight: isUpright ? 190 : 132 });
  sheet.paragraph("description", header, { size: 16, maxHeight: 84 });
  // What the header has not used goes back to the price.
  const unused = Math.min(header.height, qr ? header.y + header.height - qr.y - qr.height : header.height);
  area.y -= unused;
  area.height += unused;
  sheet.cut(area, "top", 2 * GAP);

  if (tag.notice) return addBanner(sheet, "notice", area, sheet.black, 56);
  if (bannerHeight) {
    const banner = sheet.cut(area, "top", BANNER_HEIGHT);
    addBanner(sheet, "deal", banner, sheet.accent, 30);
    sheet.cut(area, "top", 2 * GAP);
  }
  addPrice(sheet, area, unitPrice, 28, GAP);
}
