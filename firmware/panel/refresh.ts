// The phase that drives the panel.
import { driver } from "shelfink:driver";
import { isColdStart } from "shelfink:platform";
import type { Status } from "../api.js";
import { queue } from "../memory.js";
import type { Refresh } from "../plan/situation.js";
import type { PackedList } from "../raster/packed-list.js";
import { losesPower, parkBus } from "./bus.js";
import { ifFit } from "./checks.js";
import type { Step } from "./panel.js";
import { runSession } from "./session.js";

export function parkAtStart(): void {
  parkBus();
  queue.isPanelAwake = isColdStart() && !losesPower;
}

/** Puts a picture on the glass, or with no refresh only puts the panel to sleep. The job ends when it is asleep. */
export function startRefresh(refresh: Refresh | undefined, status: Status): void {
  if (!refresh) return runSession([]);
  // With no items, nothing asks for the rest of a list.
  const white = { numbers: new Int16Array(0) } as PackedList;
  const clear = (): Step[] => driver.refreshGlass(status, white);
  const draw = (): Step[] => {
    const display = driver.refreshGlass(status, refresh.wantedList || white, refresh.shownList);
    // While the panel is at work, the next tag may be typed.
    refresh.wantedList = refresh.shownList = undefined;
    return display;
  };
  const work = (): Step[] => ifFit(status, refresh.isForced, refresh.clears ? [clear, draw] : [draw]);
  runSession([work], !refresh.wantedList);
}
