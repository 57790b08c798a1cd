import type { Box } from "./display-list.js";
import type { Side } from "./sheet.js";

export function cut(area: Box, side: Side, size: number): Box {
  const strip = { x: area.x, y: area.y, width: area.width, height: area.height };
  if (side == "top" || side == "bottom") {
    strip.height = size;
    area.height -= size;
    if (side == "top") area.y += size;
    else strip.y += area.height;
  } else {
    strip.width = size;
    area.width -= size;
    if (side == "left") area.x += size;
    else strip.x += area.width;
  }
  if (area.width < 0 || area.height < 0) throw new Error("the tag has too much on it for this panel");
  return strip;
}

export function inset(area: Box, across: number, down: number): Box {
  area.x += across;
  area.y += down;
  area.width -= 2 * across;
  area.height -= 2 * down;
  return area;
}
