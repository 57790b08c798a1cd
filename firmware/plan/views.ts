// Which of its faces a label shows.
import type { PreparedTag } from "../api.js";
import { BATTERY_EMPTY, type Glass } from "../state/glass.js";
import { NO_PRICE_NOTICE, PAGE, REGULAR, STAND_IN, tagAt, WHITE, type Content } from "../tag/content.js";
import type { Situation } from "./situation.js";

export const PAGE_SECONDS = 120;

/** Nothing for white, and for a page that the content lacks. */
export function tagOf(content: Content, view: number): PreparedTag | undefined {
  const tag = tagAt(content, view);
  return tag || view != STAND_IN ? tag : { name: content[REGULAR].name!, notice: NO_PRICE_NOTICE };
}

export function chooseView(glass: Glass, situation: Situation, fallbackView: number | undefined): number {
  const ordered = situation.ordered;
  if (!situation.content.length) return WHITE;
  if (fallbackView) return fallbackView;
  // A label that is about to die must not leave a price behind.
  if (glass.batteryLevel == BATTERY_EMPTY && !(ordered && ordered.force)) return STAND_IN;
  const wantsPage = situation.wantsPage || (glass.shownView == PAGE && situation.now < glass.triedAt + PAGE_SECONDS);
  return wantsPage && !ordered && tagAt(situation.content, PAGE) ? PAGE : glass.priceView;
}
