import { deflateSync } from "node:zlib";
import type { Tag } from "../../firmware/api.js";
import { isLarge } from "../fonts/font-sets.js";
import { tagBody } from "../link/frame.js";
import { BLACK_PIXEL, RED_PIXEL, turnUpright, type Picture } from "../picture/picture.js";
import { renderTag } from "../picture/render.js";
import { Sender } from "../simulator/radio/sender.js";
import { prepareTag } from "../tags/prepare.js";
import { loadBoard } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { median, rounded, type Score } from "./scores.js";

/** One bit to a pixel, in rows of whole bytes. */
function planeOf({ width, height, pixels }: Picture, ink: number): Buffer {
  const rowBytes = Math.ceil(width / 8);
  const plane = Buffer.alloc(rowBytes * height);
  pixels.forEach((pixel, at) => {
    const x = at % width;
    if (pixel === ink) plane[Math.floor(at / width) * rowBytes + (x >> 3)] |= 0x80 >> (x & 7);
  });
  return plane;
}

/** The picture gets whichever way up packs smaller, and carries no signature. */
function pictureBytes(tag: Tag, panel: PanelData): number {
  const upright = renderTag(tag, panel);
  const inks = panel.hasRed ? [BLACK_PIXEL, RED_PIXEL] : [BLACK_PIXEL];
  const packed = [upright, turnUpright(upright, 1)].map((picture) =>
    deflateSync(Buffer.concat(inks.map((ink) => planeOf(picture, ink))), { level: 9 }),
  );
  return Math.min(...packed.map(({ length }) => length));
}

export function scoreUpdateSize(panel: PanelData, tags: Tag[]): Score {
  const sender = new Sender(loadBoard("mdbt42q"));
  const frames = tags.map((tag) => sender.frameOf(tagBody(prepareTag(tag, panel).tag)).length);
  const pictures = tags.map((tag) => pictureBytes(tag, panel));
  const ratios = frames.map((bytes, index) => pictures[index] / bytes);
  return {
    measure: `Times fewer bytes, ${panel.id}`,
    results: [median(ratios), Math.min(...ratios)],
    beside: `${rounded(median(frames))} against ${rounded(median(pictures))}`,
    ...(isLarge(panel) ? { mustReach: 10, aim: 20 } : { mustReach: 3, aim: 5 }),
    isHigherBetter: true,
  };
}
