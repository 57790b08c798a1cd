import type { PreparedTag } from "../api.js";
import type { Glass } from "../state/glass.js";
import type { Situation } from "./situation.js";
import { tagOf } from "./views.js";

const MOST_BYTES = 700;
/** Its attachments are larger, so as many bytes are fewer fonts. */
const MOST_BYTES_ON_LARGE_PANEL = 900;
const LARGE_PANEL_SOURCES = 300;

/** Whether there is the RAM to draw two tags, from contents of up to this size. */
export function hasRoomForPartial(contentBytes: number, panelSources: number): boolean {
  return contentBytes <= (panelSources < LARGE_PANEL_SOURCES ? MOST_BYTES : MOST_BYTES_ON_LARGE_PANEL);
}

/** The tag on the glass, if a partial refresh may follow and drawing the tag again gives just what is there. */
export function tagOnGlass(glass: Glass, situation: Situation, isMarked: boolean): PreparedTag | undefined {
  if (!glass.partialsLeft || !situation.formerContent) return;
  const tag = tagOf(situation.formerContent, glass.shownView);
  if (situation.pictureOf(tag, isMarked) == glass.picture) return tag;
}
