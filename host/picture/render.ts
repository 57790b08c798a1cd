import type { Tag } from "../../firmware/api.js";
import { BLACK, RED, type Item } from "../../firmware/layout/display-list.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { createPainter } from "../../firmware/raster/painter.js";
import { graphics } from "../natives/canvas.js";
import { utilities } from "../natives/strings.js";
import { pack } from "../tags/pack.js";
import { layOutTag, type TagOptions } from "../tags/prepare.js";
import { BLACK_PIXEL, drawPicture, RED_PIXEL, turnUpright, WHITE_PIXEL, type Picture } from "./picture.js";

/** Paints a display list with the label's own rasterizer, as one frame unless `bandBytes` is given. */
export function paintItems(items: Item[], panel: Panel, bandBytes: number = Infinity): Picture {
  const [black, red] = [BLACK, RED].map((ink) => {
    const bands: Buffer[] = [];
    createPainter(graphics, utilities, { ...panel, flipsBlack: true, flipsRed: false }, bandBytes, (band) =>
      bands.push(Buffer.from(band)),
    )(pack(items), ink);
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
export function renderTag(tag: Tag, panel: Panel, options?: TagOptions): Picture {
  return paintItems(layOutTag(tag, panel, options), panel);
}
