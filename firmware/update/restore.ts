import { isColdStart } from "shelfink:platform";
import { sleepClearsRam } from "shelfink:target";
import { logEvent } from "../log.js";
import { eventLog, journal, queue, tuning } from "../memory.js";
import { hasHung, wasCutShort } from "../plan/retries.js";
import { readGlass, saveGlass } from "../state/stored-glass.js";
import { loadJournal } from "../state/load.js";
import { readSettings } from "../state/settings.js";
import { STAND_IN } from "../tag/content.js";

/** Brings back what the label knew, at each start. */
export function restoreState(): void {
  loadJournal();
  Object.assign(tuning, readSettings()[2]);
  if (sleepClearsRam) eventLog.text += journal.saved.savedLog || "";
  if (!isColdStart()) return;
  const glass = readGlass();
  // The panel may be another now.
  if (glass.partialsLeft) saveGlass(Object.assign(glass, { partialsLeft: 0 }));
  logEvent(wasCutShort(glass) ? "Started: a restart cut a refresh short" : "Started");
  if (hasHung(glass, getTime())) queue.fallbackView = STAND_IN;
}
