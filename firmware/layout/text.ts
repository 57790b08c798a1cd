import { ELLIPSIS } from "../raster/charset.js";
import type { Measure } from "../types/natives.js";
import { BLACK, type Face, type TextItem } from "./display-list.js";

// The ends of error messages, which would otherwise be stored once for each use.
export const UNDRAWABLE = " has a character that the label cannot draw there";
export const TOO_LONG = " is too long for this panel";

/**
 * One line of black text at the origin, with capitals `capHeight` pixels tall if the face can be scaled. A caller that
 * has measured the text passes the result.
 */
export function textItem(text: string, face: Face, capHeight: number, measure?: Measure): TextItem {
  const scale = face.scalable ? capHeight / face.capHeight : 1;
  measure = measure || face.measure(text);
  return {
    x: 0,
    y: 0,
    width: Math.ceil(measure["width"] * scale),
    height: Math.ceil(face.ascent * scale) + Math.ceil(face.descent * scale),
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
  let width = face.measure(text)["width"];
  while (width > room) {
    const isLast = lines.length == maxLines - 1;
    if (isLast && !mayCut) return [];
    if (isLast) room -= face.measure(ELLIPSIS)["width"];
    // The text's own mean width gives a close guess at how many characters fit.
    let end = Math.max(0, Math.floor((text.length * room) / width));
    while (face.measure(text.slice(0, end + 1))["width"] <= room) end++;
    while (end && face.measure(text.slice(0, end))["width"] > room) end--;
    const space = text.lastIndexOf(" ", end);
    if (!mayCut && space <= 0) return [];
    const lastWord = text.slice(space, end);
    // "250 g" cut to "25…" would state another size.
    if (space > 0 && (!isLast || face.attachment || /\d/.test(lastWord))) end = space;
    if (isLast) return lines.concat([text.slice(0, end).trim() + ELLIPSIS]);
    lines.push(text.slice(0, end));
    text = text.slice(end).trim();
    width = face.measure(text)["width"];
  }
  return lines.concat([text]);
}
