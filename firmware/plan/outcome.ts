import { HOLD_SECONDS, type Glass } from "../state/glass.js";
import { STAND_IN, WHITE } from "../tag/content.js";
import { pauseAfter } from "./retries.js";
import type { Outcome, Refresh } from "./situation.js";

/** The state of the glass once a refresh has ended. It touches nothing. */
export function conclude(before: Glass, refresh: Refresh, outcome: Outcome): Glass {
  const glass = Object.assign({}, before);
  // Only the price shows that the price can be drawn without a reset.
  const provesNothing = outcome.hasFailed || refresh.isFallback || refresh.view == STAND_IN;
  glass.resetCount = provesNothing ? glass.resetCount - 1 : 0;
  glass.partialsLeft = 0;
  if (outcome.hasFailed) {
    glass.picture = outcome.kind ? 0 : refresh.formerPicture;
    glass.failureCount++;
    glass.pauseSeconds = pauseAfter(glass.failureCount);
    return glass;
  }
  glass.picture = refresh.picture;
  glass.shownView = refresh.view;
  glass.doubts = outcome.doubts;
  if (!outcome.doubts)
    glass.partialsLeft = outcome.kind == "partial" ? before.partialsLeft - 1 : outcome.mostPartials! | 0;
  if (refresh.isFallback) {
    glass.pauseSeconds = pauseAfter(Math.max(glass.failureCount, glass.resetCount));
  } else {
    glass.failureCount = 0;
    glass.pauseSeconds = refresh.isForced && glass.batteryLevel ? HOLD_SECONDS : 0;
  }
  if (refresh.view == WHITE) glass.redSince = undefined;
  else if (outcome.hasRed && (refresh.clears || glass.redSince === undefined)) glass.redSince = glass.triedAt;
  return glass;
}
