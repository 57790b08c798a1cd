import type { Sheet } from "../sheet.js";
import { addBanner, addPrice, addUnitPrice } from "./parts.js";

const MARGIN = 6;
const GAP = 2;
/** Two bold lines, or three plain ones. An attached script may need taller lines. */
const NAME_HEIGHT = 36;
const ATTACHED_NAME_HEIGHT = 44;
const BANNER_HEIGHT = 19;
/** Three lines beside the price: the saving, the old price and the unit price. */
const OFFER_HEIGHT = 52;
const PRICE_HEIGHT = 36;
/** At these panels' pitches, two pixels are already a module that tills expect. */
const MOST_MODULE = 2;

/** For the 2-inch panels: the name on top, the barcode at the foot, and the price as large as the rest allows. */
export function layOutSmall(sheet: Sheet): void {
  const tag = sheet.tag;
  const notice = tag.notice;
  const wasPrice = tag.wasPrice;
  const isUpright = sheet.height > sheet.width;
  const area = sheet.page(0, GAP);
  // The barcode's quiet zones serve as its margins.
  const besideBarcode = sheet.barcode(area, isUpright ? 24 : sheet.height >> 3, MOST_MODULE);
  besideBarcode.width -= MARGIN;
  sheet.inset(area, MARGIN, 0);
  area.height -= GAP + 1;
  const unitPrice = notice ? undefined : addUnitPrice(sheet, besideBarcode, 0);

  const bannerHeight = tag.deal && !notice ? (isUpright ? 2 : 1) * BANNER_HEIGHT : 0;
  const rest = bannerHeight + (wasPrice ? OFFER_HEIGHT : PRICE_HEIGHT) + 2 * GAP;
  const wanted = typeof tag.name == "string" ? NAME_HEIGHT : ATTACHED_NAME_HEIGHT;
  const room = isUpright ? Math.min(2 * ATTACHED_NAME_HEIGHT, area.height - rest - PRICE_HEIGHT) : area.height - rest;
  // The brand has what the name leaves of its usual height.
  const brandEnd = area.y + (isUpright ? room : Math.min(room, NAME_HEIGHT));
  sheet.paragraph("name", area, {
    bold: true,
    maxHeight: Math.max(ATTACHED_NAME_HEIGHT / 2, isUpright ? room : Math.min(room, wanted)),
  });
  if (tag.brand) sheet.paragraph("brand", area, { maxHeight: Math.min(24, brandEnd - area.y) });
  sheet.cut(area, "top", GAP);

  if (notice) return addBanner(sheet, "notice", area, sheet.black, 0);
  if (bannerHeight) {
    const banner = sheet.cut(area, "top", bannerHeight);
    addBanner(sheet, "deal", banner, sheet.accent, 0);
    sheet.cut(area, "top", GAP);
  }
  // There is room for one code only.
  const qr = !tag.barcode && !wasPrice && sheet.qr(area, isUpright ? area.height >> 1 : area.height);
  if (qr) sheet.cut(area, isUpright ? "top" : "right", qr.width);
  addPrice(sheet, area, unitPrice, 0, GAP);
}
