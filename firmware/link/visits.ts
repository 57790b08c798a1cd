// When an ESP32 visits its broker. docs/power.md gives the rules.
import { visitSeconds } from "shelfink:target";
import { queue } from "../label/queue.js";
import { openReader } from "../label/reader.js";
import { floor, min } from "../math.js";
import { journal } from "../state/journal.js";
import { openStore } from "../state/store.js";
import { beginVisit, continueVisit, type Visit } from "./visit.js";

const MOST_DOUBLINGS = 3;

const visits: { current?: Visit; nextAt?: number } = {};

/** A visit that changes nothing writes nothing. */
function noteOutcome(failure: string | undefined): void {
  const failures = journal.saved.failedVisits || 0;
  visits.nextAt = floor(getTime()) + (failure ? visitSeconds << min(failures, MOST_DOUBLINGS) : visitSeconds);
  if (failure) {
    openReader().logEvent("No visit: " + failure);
    openStore().save({ failedVisits: failures + 1, nextVisitAt: visits.nextAt, savedLog: queue.events });
  } else if (failures) openStore().save({ failedVisits: 0, nextVisitAt: 0 });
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
