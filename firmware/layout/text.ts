import type { Attachment } from "../api.js";
import { ceil, floor, max } from "../math.js";
import { ELLIPSIS } from "../raster/charset.js";
import type { Measure } from "../types/natives.js";
import { BLACK, type Face, type TextItem } from "./display-list.js";

// The ends of error messages, which would otherwise be stored once for each use.
export const UNDRAWABLE = " has a character that the label cannot draw there";
export const TOO_LONG = " is too long for this panel";

/** In the face's own units. */
function widthOf(text: string, face: Face): number {
  // The quotes keep the minifier from shortening a name of Espruino's that it shortens everywhere else.
  return face.measure(text)["width"];
}

/** Puts one line of an attached text in the order in which it is drawn. */
function inDrawingOrder(line: string, attachment: Attachment): string {
  const reverse = (text: string): string => text.split("").reverse().join("");
  // The codes under the ellipsis's are of the characters that run against the text's own direction.
  line = line.replace(/ /g, "").replace(/[!-\x7f\x80-\x84]+/g, reverse);
  const isRightToLeft = attachment[1];
  return isRightToLeft ? reverse(line) : line;
}

/**
 * One line of black text at the origin, with capitals `capHeight` pixels tall if the face can be scaled. A caller that
 * has measured the text passes the result.
 */
export function textItem(text: string, face: Face, capHeight: number, measure?: Measure): TextItem {
  const scale = face.scalable ? capHeight / face.capHeight : 1;
  if (face.attachment) text = inDrawingOrder(text, face.attachment);
  return {
    x: 0,
    y: 0,
    width: ceil((measure || face.measure(text))["width"] * scale),
    height: ceil(face.ascent * scale) + ceil(face.descent * scale),
    ink: BLACK,
    text,
    face,
    scale,
  };
}

/**
 * Breaks text at spaces. With `mayCut`, a word that is too long is broken, and what `maxLines`
 * cannot hold becomes an ellipsis. Without it, such text gives no lines.
 */
export function wrap(text: string, face: Face, room: number, maxLines: number, mayCut?: boolean): string[] {
  const lines: string[] = [];
  if (maxLines < 1) return lines;
  for (let width; (width = widthOf(text, face)) > room;) {
    const isLast = lines.length == maxLines - 1;
    if (isLast && !mayCut) return [];
    if (isLast) room -= widthOf(ELLIPSIS, face);
    // The text's own mean width gives a close guess at how many characters fit.
    let end = max(0, floor((text.length * room) / width));
    while (widthOf(text.slice(0, end + 1), face) <= room) end++;
    while (end && widthOf(text.slice(0, end), face) > room) end--;
    const space = text.lastIndexOf(" ", end);
    if (!mayCut && space <= 0) return [];
    // "250 g" cut to "25…" would state another size.
    if (space > 0 && (!isLast || face.attachment || /\d/.test(text.slice(space, end)))) end = space;
    if (isLast) return lines.concat([text.slice(0, end).trim() + ELLIPSIS]);
    lines.push(text.slice(0, end));
    text = text.slice(end).trim();
  }
  return lines.concat([text]);
}
