// The phase in which an ESP32 visits its broker. docs/label.md gives the rules.
import { visitSeconds } from "shelfink:target";
import { logEvent } from "../log.js";
import { eventLog, journal, visits } from "../memory.js";
import { save } from "../state/journal.js";
import { beginVisit, continueVisit } from "./visit.js";

const MOST_DOUBLINGS = 3;

/** A visit that changes nothing writes nothing. */
function noteOutcome(failure: string | undefined): void {
  const failures = journal.saved.failedVisits || 0;
  visits.nextAt = Math.floor(getTime()) + (failure ? visitSeconds << Math.min(failures, MOST_DOUBLINGS) : visitSeconds);
  if (failure) {
    logEvent("No visit: " + failure);
    save({ failedVisits: failures + 1, nextVisitAt: visits.nextAt, savedLog: eventLog.text });
  } else if (failures) save({ failedVisits: 0, nextVisitAt: 0 });
}

/** Call it whenever the label is at rest. Returns the seconds until the next visit, or 0 during one. */
export function visitBroker(isColdStart: boolean): number {
  const saved = journal.saved;
  if (!saved.network || !saved.labelKey) return Infinity;
  if (visits.current) {
    if (continueVisit(visits.current)) return 0;
    noteOutcome(visits.current.failure);
    visits.current = undefined;
  }
  const wait = (visits.nextAt || (!isColdStart && saved.nextVisitAt) || 0) - getTime();
  // A longer wait is from a clock that has been put back.
  if (wait >= 1 && wait <= visitSeconds << MOST_DOUBLINGS) return wait;
  visits.current = beginVisit(saved.network);
  return 0;
}
