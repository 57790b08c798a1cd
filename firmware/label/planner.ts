// Decides what belongs on the glass, and when to look again. docs/power.md gives the rules.
import { readBatteryMillivolts } from "shelfink:platform";
import { emptyMillivolts, panel, tuning, upkeepHour } from "shelfink:target";
import type { PreparedTag, Status, Variant } from "../api.js";
import { floor, max, min } from "../math.js";
import { assign } from "../objects.js";
import { BATTERY_EMPTY, BATTERY_LOW, BATTERY_OK, HOLD_SECONDS, WHITE, type Glass } from "../state/glass.js";
import { journal } from "../state/journal.js";
import { openStore } from "../state/store.js";
import { BUILD } from "./bench-loader.js";
import { EARLIEST_TIME, FIRST_SCHEDULED, NO_PRICE_NOTICE, PAGE, REGULAR, STAND_IN, type Content } from "./content.js";
import type { Job } from "./queue.js";
import { openReader } from "./reader.js";

/** @startsAfresh */
const DAY = 86400;
const PAGE_SECONDS = 120;
const FIRST_PAUSE_SECONDS = 300;
const MOST_DOUBLINGS = 5;
const RESETS_BEFORE_STAND_IN = 4;
const MOST_RESETS = 6;
/** Above the empty level. Only a fresh cell reaches the second, so one that warms up again stays marked. */
const LOW_MARGIN_MILLIVOLTS = 100;
const FRESH_MARGIN_MILLIVOLTS = 300;
/** Of the old content, and of the new. More would take the RAM that a partial refresh needs. */
const MOST_BYTES_FOR_PARTIAL = 700;
/** Its attachments are larger, so as many bytes are fewer fonts. */
const MOST_BYTES_FOR_PARTIAL_ON_LARGE = 900;
const LARGE_PANEL_SOURCES = 300;

/** A refresh that is due. */
export interface Task {
  /** With none, the glass is white. */
  wantedTag?: PreparedTag;
  /** What is on the glass, where the refresh may be partial. */
  shownTag?: PreparedTag;
  isMarked: boolean;
  clears: boolean;
  isForced?: boolean;
  /** Why the tag could not be laid out, so that the glass is white instead. */
  misfit?: Error;
  /** What to note once it is drawn, or if the glass was never touched. */
  outcome: [view: number, picture: number, formerPicture: number];
}

function pauseAfter(failures: number): number {
  return FIRST_PAUSE_SECONDS << min(failures - 1, MOST_DOUBLINGS);
}

function tagOf(content: Content, view: number): PreparedTag | undefined {
  let tag: Variant | undefined = content[view];
  // Most tags stand for themselves, and opening the reader takes long.
  if (view || !(tag && tag.name && tag.price)) tag = openReader().tagAt(content, view);
  return (tag || view != STAND_IN ? tag : { name: content[REGULAR].name, notice: NO_PRICE_NOTICE }) as PreparedTag;
}

/** A digest of what a tag looks like. Another build may draw it differently. */
function pictureOf(tag: object, isMarked: boolean): number {
  return E.CRC32(BUILD + isMarked + Object.entries(tag).join("\0")) || 1;
}

function noteBattery(glass: Glass): void {
  const margin = readBatteryMillivolts() - (emptyMillivolts ?? tuning.leastMillivolts! + 100);
  const before = glass.batteryLevel | 0;
  const level = margin < 0 ? BATTERY_EMPTY : margin < LOW_MARGIN_MILLIVOLTS ? BATTERY_LOW : BATTERY_OK;
  glass.batteryLevel = margin < FRESH_MARGIN_MILLIVOLTS ? max(before, level) : BATTERY_OK;
  if (before > glass.batteryLevel) glass.resetCount = 0;
}

/** Picks the price that holds, and returns when that may next change. */
function followSchedule(content: Content, glass: Glass, now: number): number {
  let change = Infinity;
  glass.priceView = REGULAR;
  content.forEach((entry, index): void => {
    for (const time of [entry.starts!, entry.ends!]) if (time > now) change = min(change, time);
    if (index >= FIRST_SCHEDULED && !(entry.starts! > now || entry.ends! <= now)) glass.priceView = index;
  });
  return change;
}

/** Stores a job's content, if it has any. Returns the refresh that is due, or else the seconds until one may be. */
export function beginRefresh(job: Job, stored: string, wantsPage?: boolean): Task | number {
  const store = openStore();
  const given = job.content;
  const request = job.flags || {};
  const isForced = request.force;
  const isTyped = typeof given == "object";
  const savedContent = isTyped ? store.encode(given) : given || stored;
  // What is stored is copied to RAM, since its page may be erased before the tag has been drawn.
  const content = isTyped ? given : store.decodeContent(given || "" + stored);
  const glass = store.readGlass();
  const now = floor(getTime());
  const knowsTime = now >= EARLIEST_TIME;
  // Once the clock has been lost or set, what was timed by it starts again.
  if (!(now >= glass.triedAt && knowsTime == glass.triedAt >= EARLIEST_TIME)) {
    glass.triedAt = now;
    if (panel.hasRed && glass.redSince !== undefined) glass.redSince = now;
  }
  if (given) glass.resetCount = 0;
  if (savedContent != stored) glass.priceView = REGULAR;
  let dueAt = knowsTime ? followSchedule(content, glass, now) : Infinity;
  if (!knowsTime && content[FIRST_SCHEDULED]) job.findings.notes.push("the schedule waits for label.setTime()");
  noteBattery(glass);

  let view = glass.priceView;
  const pageEnd = glass.triedAt + PAGE_SECONDS;
  if (!given && (wantsPage || (glass.shownView == PAGE && now < pageEnd)) && tagOf(content, PAGE)) view = PAGE;
  if (!isForced && (glass.batteryLevel == BATTERY_EMPTY || glass.resetCount >= RESETS_BEFORE_STAND_IN)) view = STAND_IN;
  if (!content.length) view = WHITE;
  const wantedTag = tagOf(content, view);
  const isMarked = !!(wantedTag && glass.batteryLevel && !isForced);
  const picture = pictureOf(wantedTag || {}, isMarked);

  const sinceUpkeep = (glass.triedAt + (journal.saved.utcOffsetSeconds || 0) + 2 * DAY - 3600 * upkeepHour) % DAY;
  const upkeepAt = wantedTag ? glass.triedAt - sinceUpkeep + DAY : Infinity;
  const isWanted = picture != glass.picture || isForced || request.full || request.clear;
  dueAt = isWanted || glass.failureCount ? now : min(dueAt, view == PAGE ? pageEnd : upkeepAt);
  dueAt = glass.resetCount < MOST_RESETS ? max(dueAt, glass.triedAt + glass.pauseSeconds) : Infinity;

  let task: Task | undefined;
  if (given ? isWanted : dueAt <= now) {
    const isRedStale = panel.hasRed && !!tuning.clearAfterSeconds && now - glass.redSince! >= tuning.clearAfterSeconds;
    const clears = !!wantedTag && (request.clear || isRedStale);
    task = { wantedTag, isMarked, clears, isForced, outcome: [view, picture, glass.picture || 0] };
    if (
      wantedTag &&
      glass.partialsLeft &&
      !(clears || request.full || upkeepAt <= now) &&
      max(stored.length, savedContent.length) <=
        (panel.sources < LARGE_PANEL_SOURCES ? MOST_BYTES_FOR_PARTIAL : MOST_BYTES_FOR_PARTIAL_ON_LARGE)
    ) {
      const shownTag = tagOf(store.decodeContent("" + stored), glass.shownView);
      if (pictureOf(shownTag || {}, isMarked) == glass.picture) task.shownTag = shownTag;
    }
    // Stored before the panel is touched, this is what a label finds if the refresh resets it.
    if (given) glass.failureCount = 0;
    glass.picture = 0;
    glass.triedAt = now;
    glass.pauseSeconds = glass.resetCount && pauseAfter(glass.resetCount);
    glass.resetCount++;
  } else if (picture == glass.picture && glass.shownView != WHITE) glass.shownView = view;
  store.saveGlass(glass, assign({ savedContent }, given ? job.receipt || { isTyped: 1 } : {}));
  return task || dueAt - now;
}

export function endRefresh(task: Task, status: Status, error: Error | undefined): void {
  const store = openStore();
  const glass = store.readGlass();
  const view = task.misfit ? WHITE : task.outcome[0];
  // A stand-in that is drawn does not show that the price can be.
  glass.resetCount = error || view == STAND_IN ? glass.resetCount - 1 : 0;
  if (error) {
    glass.picture = status.refresh ? 0 : task.outcome[2];
    glass.pauseSeconds = pauseAfter(++glass.failureCount);
    glass.partialsLeft = 0;
  } else {
    glass.picture = task.outcome[1];
    glass.shownView = view;
    glass.failureCount = 0;
    glass.pauseSeconds = task.isForced && glass.batteryLevel ? HOLD_SECONDS : 0;
    glass.partialsLeft = status.refresh == "partial" ? glass.partialsLeft - 1 : tuning.mostPartials! | 0;
    if (panel.hasRed)
      glass.redSince = view == WHITE ? undefined : ((task.clears ? undefined : glass.redSince) ?? glass.triedAt);
  }
  store.saveGlass(glass);
}
