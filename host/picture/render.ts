import type { Tag } from "../../firmware/api.js";
import { readTag } from "../../firmware/label/tag.js";
import { BLACK, RED, type Item } from "../../firmware/layout/display-list.js";
import { layOutRegular } from "../../firmware/layout/regular.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { openFonts } from "../../firmware/raster/font.js";
import { createPainter, pageOf } from "../../firmware/raster/painter.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { fontFilesFor } from "../fonts/font-sets.js";
import { graphics } from "../natives/canvas.js";
import { toUtf8Bytes, utilities } from "../natives/strings.js";
import { BLACK_PIXEL, drawPicture, RED_PIXEL, turnUpright, WHITE_PIXEL, type Picture } from "./picture.js";

/** Runs the label's own checks and layout. Throws where the label would refuse the tag. */
export function layOutTag(tag: Tag, panel: Panel): Item[] {
  const faces = openFonts(graphics, utilities, fontFilesFor(panel));
  const fields = Object.entries(tag).map(([field, text]) => [
    field,
    typeof text === "string" ? toUtf8Bytes(text) : text,
  ]);
  try {
    return layOutRegular(readTag(utilities, Object.fromEntries(fields)), pageOf(panel), faces);
  } catch (error) {
    throw new ShelfinkError(messageOf(error));
  }
}

/** Paints a display list with the label's own rasterizer, as one frame unless `bandBytes` is given. */
export function paintItems(items: Item[], panel: Panel, bandBytes: number = Infinity): Picture {
  const [black, red] = [BLACK, RED].map((ink) => {
    const bands: Buffer[] = [];
    createPainter(graphics, panel, bandBytes, (band) => bands.push(Buffer.from(band)))(items, ink, 1);
    return Buffer.concat(bands);
  });
  const rowBytes = Math.ceil(panel.sources / 8);
  const picture = drawPicture(panel.sources, panel.gates, (x, y) => {
    const index = y * rowBytes + (x >> 3);
    const mask = 0x80 >> (x & 7);
    if (red[index] & mask) return RED_PIXEL;
    return black[index] & mask ? BLACK_PIXEL : WHITE_PIXEL;
  });
  return turnUpright(picture, panel.quarterTurns);
}

/** What a panel would show for a tag. */
export function renderTag(tag: Tag, panel: Panel): Picture {
  return paintItems(layOutTag(tag, panel), panel);
}
