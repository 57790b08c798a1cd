import { BLACK, RED, type Face, type Item, type TextItem } from "../layout/display-list.js";
import { pageOf } from "../layout/page.js";
import type { Panel } from "../panel/panel.js";

/** A source offset is a whole number of these. */
const STAIR_PIXELS = 8;
const STAIRS = 3;

function rectangle(x: number, y: number, width: number, height: number, ink: number): Item {
  return { x, y, width, height, ink };
}

/** A card on which each wrong setting has a look of its own. docs/diagnosis.md shows them. */
export function layOutTestCard(
  panel: Panel,
  face: Face,
  sourcesAreReversed: boolean,
  addItem: (item: Item) => void,
): void {
  const page = pageOf(panel);
  const turns = panel.quarterTurns;
  const textSize = Math.min(page.width, page.height) >> 4;
  addItem(rectangle(0, 0, page.width, 1, BLACK));
  addItem(rectangle(0, page.height - 1, page.width, 1, BLACK));
  addItem(rectangle(0, 0, 1, page.height, BLACK));
  addItem(rectangle(page.width - 1, 0, 1, page.height, BLACK));
  // Importing the layout's own would bring its line breaking too.
  const textItem = (text: string): TextItem => {
    const scale = face.scalable ? textSize / face.capHeight : 1;
    const units = face.measure(text)["width"];
    return {
      x: 0,
      y: 0,
      width: Math.ceil(scale * units),
      height: Math.ceil(scale * face.ascent) + Math.ceil(scale * face.descent),
      ink: BLACK,
      text,
      face,
      scale,
    };
  };
  const addCentred = (item: Item, x: number, y: number): void => {
    item.x = Math.round(x - item.width / 2);
    item.y = Math.round(y - item.height / 2);
    addItem(item);
  };
  // The stairs belong to the controller's edges, however the card is turned.
  const addAt = (item: Item, source: number, gate: number): void => {
    const across = turns == 1 || turns == 2 ? panel.sources - source : source;
    const along = turns < 2 ? gate : panel.gates - gate;
    addCentred(item, turns & 1 ? along : across, turns & 1 ? across : along);
  };
  const run = 2 * Math.max(5, textSize >> 1);
  const addStairs = (sign: string, isAtFirstSource: boolean): void => {
    const add = (item: Item, depth: number, distance: number): void =>
      isAtFirstSource ? addAt(item, depth, distance) : addAt(item, panel.sources - depth, panel.gates - distance);
    for (let stair = 0; stair < STAIRS; stair++) {
      const block = turns & 1 ? rectangle(0, 0, run, STAIR_PIXELS, BLACK) : rectangle(0, 0, STAIR_PIXELS, run, BLACK);
      add(block, (stair + 0.5) * STAIR_PIXELS, (stair + 1) * run);
    }
    add(textItem(sign), STAIRS * STAIR_PIXELS + run, 2 * run);
  };
  addStairs("+", !sourcesAreReversed);
  addStairs("-", sourcesAreReversed);

  const lines = ["^ TOP ^", "Black ink", panel.hasRed ? "Red ink" : "No red"];
  for (let index = 0; index < lines.length; index++) {
    const item = textItem(lines[index]);
    if (index == 2 && panel.hasRed) item.ink = RED;
    addCentred(item, page.width / 2, page.height / 2 + (index - 1) * (item.height + textSize));
  }
}
