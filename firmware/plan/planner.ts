// Decides what belongs on the glass, and when to look again. It touches nothing.
import type { Glass } from "../state/glass.js";
import { EARLIEST_TIME, PAGE, REGULAR, STAND_IN, WHITE } from "../tag/content.js";
import { batteryLevel } from "./battery.js";
import { tagOnGlass } from "./partial.js";
import { keepsResetting, pauseAfter } from "./retries.js";
import { nextChange, priceViewAt } from "./schedule.js";
import type { Plan, Refresh, Situation } from "./situation.js";
import { isRedStale, nextUpkeep } from "./upkeep.js";
import { chooseView, PAGE_SECONDS, tagOf } from "./views.js";

/** A copy of the glass's state that follows the clock, the schedule and the battery. */
function catchUp(before: Glass, situation: Situation): Glass {
  const glass = Object.assign({}, before);
  const now = situation.now;
  const knowsTime = now >= EARLIEST_TIME;
  const knewTime = glass.triedAt >= EARLIEST_TIME;
  // Once the clock has been lost or set, what was timed by it starts again.
  if (!(now >= glass.triedAt && knowsTime == knewTime)) {
    glass.triedAt = now;
    if (glass.redSince !== undefined) glass.redSince = now;
  }
  if (knowsTime) glass.priceView = priceViewAt(situation.content, now);
  else if (situation.isNewContent) glass.priceView = REGULAR;
  glass.batteryLevel = batteryLevel(before.batteryLevel | 0, situation.spareMillivolts);
  if (situation.ordered || glass.batteryLevel < before.batteryLevel) glass.resetCount = 0;
  return glass;
}

/** When a glass that shows the right view next needs a refresh. */
function nextRefresh(glass: Glass, situation: Situation, view: number): number {
  if (view == WHITE) return Infinity;
  const routine = view == PAGE ? glass.triedAt + PAGE_SECONDS : nextUpkeep(glass.triedAt, situation.upkeepSeconds);
  return situation.now < EARLIEST_TIME ? routine : Math.min(routine, nextChange(situation.content, situation.now));
}

/** Notes a refresh as begun. This is what a label finds if the refresh resets it. */
function noteAttempt(glass: Glass, situation: Situation): void {
  if (situation.ordered) glass.failureCount = 0;
  glass.picture = 0;
  glass.triedAt = situation.now;
  glass.pauseSeconds = pauseAfter(glass.resetCount);
  glass.resetCount++;
}

export function planRefresh(before: Glass, situation: Situation): Plan {
  const glass = catchUp(before, situation);
  const now = situation.now;
  const options = situation.ordered || {};
  const fallbackView = situation.fallbackView || (keepsResetting(glass) ? STAND_IN : undefined);
  const view = chooseView(glass, situation, fallbackView);
  const wantedTag = tagOf(situation.content, view);
  const isMarked = !!(wantedTag && glass.batteryLevel && !options.force);
  const picture = situation.pictureOf(wantedTag, isMarked);

  const isWanted = picture != glass.picture || options.force || options.full || options.clear;
  const wantedAt = isWanted || glass.failureCount ? now : nextRefresh(glass, situation, view);
  const idleSeconds = Math.max(wantedAt, glass.triedAt + glass.pauseSeconds) - now;
  const skipsPause = situation.ordered || situation.fallbackView;
  if (skipsPause ? !isWanted : idleSeconds > 0) {
    // Two views may look alike.
    if (!isWanted && glass.shownView != WHITE) glass.shownView = view;
    return { glass, idleSeconds };
  }

  const refresh: Refresh = {
    view,
    picture,
    formerPicture: glass.picture || 0,
    wantedTag,
    isMarked,
    clears: !!wantedTag && (options.clear || isRedStale(glass, now, situation.clearAfterSeconds)),
    isForced: options.force,
    isFallback: view == fallbackView,
  };
  if (wantedTag && !refresh.clears && !options.full && now < nextUpkeep(glass.triedAt, situation.upkeepSeconds)) {
    refresh.shownTag = tagOnGlass(glass, situation, isMarked);
  }
  noteAttempt(glass, situation);
  return { glass, refresh, idleSeconds: 0 };
}
