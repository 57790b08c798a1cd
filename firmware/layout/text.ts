import { ELLIPSIS } from "../raster/charset.js";
import { BLACK, type Face, type TextItem } from "./display-list.js";

/** Black text at the origin, with capitals `capHeight` pixels tall if the face can be scaled. */
export function textItem(text: string, face: Face, capHeight: number): TextItem {
  const scale = face.scalable ? capHeight / face.capHeight : 1;
  return {
    x: 0,
    y: 0,
    width: Math.ceil(face.measure(text).width * scale),
    height: Math.ceil(face.ascent * scale) + Math.ceil(face.descent * scale),
    ink: BLACK,
    text,
    face,
    scale,
  };
}

/** How far the baseline is below the top of an item's box. */
export function baselineOf(item: TextItem): number {
  return Math.ceil(item.face.ascent * item.scale);
}

/** How many of the first characters fit in `room` font units. */
function countFitting(text: string, face: Face, room: number): number {
  let count = 0;
  for (let stride = 128; stride; stride >>= 1) {
    if (count + stride <= text.length && face.measure(text.slice(0, count + stride)).width <= room) count += stride;
  }
  return count;
}

/** Breaks text of up to 255 characters at spaces where it can. What `maxLines` cannot hold becomes an ellipsis. */
export function wrap(text: string, face: Face, room: number, maxLines: number): string[] {
  const lines: string[] = [];
  while (face.measure(text).width > room) {
    if (lines.length == maxLines - 1) {
      let end = countFitting(text, face, room - face.measure(ELLIPSIS).width);
      // "250 g" cut to "25…" would state another size.
      const space = text.lastIndexOf(" ", end);
      if (space > 0 && /\d/.test(text.slice(space, end))) end = space;
      return lines.concat([text.slice(0, end).trim() + ELLIPSIS]);
    }
    const fitting = countFitting(text, face, room);
    const space = text.lastIndexOf(" ", fitting);
    const end = space > 0 ? space : fitting;
    lines.push(text.slice(0, end));
    text = text.slice(end).trim();
  }
  return lines.concat([text]);
}
