import { readBatteryMillivolts } from "shelfink:platform";
import { emptyMillivolts, panel, upkeepHour } from "shelfink:target";
import type { PreparedTag } from "../api.js";
import { BUILD } from "../build.js";
import type { Job } from "../job.js";
import { journal, queue, tuning } from "../memory.js";
import { hasRoomForPartial } from "../plan/partial.js";
import { planRefresh } from "../plan/planner.js";
import type { Situation } from "../plan/situation.js";
import { encode } from "../state/encoding.js";
import { readGlass, saveGlass } from "../state/stored-glass.js";
import { decodeContent } from "../state/stored-content.js";
import { EARLIEST_TIME, FIRST_SCHEDULED } from "../tag/content.js";

/** The stand-in must be drawn while the panel still accepts the supply. */
const EMPTY_ABOVE_LEAST_MILLIVOLTS = 100;

/** Another build may draw a tag differently. */
function pictureOf(tag: PreparedTag | undefined, isMarked: boolean): number {
  return E.CRC32(BUILD + isMarked + Object.entries(tag || {}).join("\0")) || 1;
}

/** Stores a job's order, and gives the job the refresh that is due. Returns the seconds until the next may be. */
export function beginJob(job: Job): number {
  const order = job.order;
  const stored = journal.saved.savedContent || "";
  if (!order && !stored) return Infinity;
  // What is stored is copied to RAM, since its page may be erased before the tag has been drawn.
  const given = order ? order.content : "" + stored;
  const savedContent = typeof given == "string" ? given : encode(given);
  const glass = readGlass();
  const situation: Situation = {
    content: typeof given == "string" ? decodeContent(given) : given,
    ordered: order && order.options,
    isNewContent: savedContent != stored,
    wantsPage: queue.wantsPage,
    fallbackView: order ? undefined : queue.fallbackView,
    now: Math.floor(getTime()),
    spareMillivolts:
      readBatteryMillivolts() - (emptyMillivolts ?? tuning.leastMillivolts! + EMPTY_ABOVE_LEAST_MILLIVOLTS),
    upkeepSeconds: 3600 * upkeepHour - (journal.saved.utcOffsetSeconds || 0),
    clearAfterSeconds: tuning.clearAfterSeconds,
    pictureOf,
  };
  if (glass.partialsLeft && hasRoomForPartial(Math.max(stored.length, savedContent.length), panel.sources)) {
    situation.formerContent = decodeContent("" + stored);
  }
  if (situation.now < EARLIEST_TIME && situation.content[FIRST_SCHEDULED]) {
    job.findings.notes.push("the schedule waits for label.setTime()");
  }
  const plan = planRefresh(glass, situation);
  saveGlass(plan.glass, order && Object.assign({ savedContent }, order.receipt));
  job.refresh = plan.refresh;
  job.order = queue.wantsPage = queue.fallbackView = undefined;
  return plan.idleSeconds;
}
