import { driver } from "shelfink:driver";
import type { Status } from "../api.js";
import type { Step } from "../panel/panel.js";
import { whiteList, type PackedList } from "../raster/packed-list.js";
import { ifFit, usePanel } from "./checks.js";
import type { Task } from "./planner.js";
import { queue, type Finish } from "./queue.js";

/** Puts a picture, or with none white, on the glass: in full, in part if given the one that is `shown`, or after a white pass. */
export function startRefresh(
  task: Task,
  wanted: PackedList | undefined,
  shown: PackedList | undefined,
  status: Status,
  finish: Finish,
): void {
  const draw = (list?: PackedList, previous?: PackedList): Step[] =>
    driver.refreshGlass(status, queue.jobs.length && queue.jobs[0].byteCount!, list || whiteList(), previous);
  // Bound, it runs with one call less in RAM.
  const show = draw.bind(0, wanted, shown) as Step;
  usePanel(status, (): Step[] => ifFit(status, task.isForced, task.clears ? [draw, show] : [show]), !wanted, finish);
}

export function putPanelToSleep(status: Status, finish: Finish): void {
  usePanel(status, (): void => {}, false, finish);
}
