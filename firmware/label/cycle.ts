// Wake, decide, refresh if something is due, and sleep. This is the code that always stays in RAM.
import { isColdStart, startChip, stayAwake } from "shelfink:platform";
import { hasPowerSwitch, sleepClearsRam, tuning } from "shelfink:target";
import type { Done, PreparedTag, ShowOptions } from "../api.js";
import { assign } from "../objects.js";
import type { PackedList } from "../raster/packed-list.js";
import { journal } from "../state/journal.js";
import { openStore } from "../state/store.js";
import type { Content } from "./content.js";
import { openKeeper } from "./keeper.js";
import { layOutTag } from "./lay-out.js";
import { HANG_SECONDS, queue, setAlarm, START_DELAY_SECONDS, type Job } from "./queue.js";
import { openReader } from "./reader.js";

const WATCHDOG_SECONDS = 120;

/** Laying each of its tags out is what checks a job. */
function requireFit(job: Job): void {
  for (let index = 0; index < job.content!.length; index++) {
    const tag = openReader().tagAt(job.content as Content, index);
    if (tag) layOutTag(tag);
  }
}

export function update(isWhite: boolean, tag: PreparedTag, options?: ShowOptions | Done, done?: Done): void {
  stayAwake();
  // Taken out first, so that the rest of the reader leaves RAM.
  const readJob = openReader().readJob;
  const job = readJob(isWhite, tag, options, done);
  if (job.isChecked) requireFit(job);
  openReader().enqueue(job);
}

/** Ends the current job. */
export function finish(error?: Error): void {
  queue.isRunning = true;
  // By the time of a timer the panel's code has left RAM, in case the callback shows another tag.
  setTimeout((): void => {
    const job = queue.current!;
    error = openKeeper().endJob(job, error);
    if (job.done) job.done(error, job.findings);
  }, 0);
}

function wake(): void {
  queue.alarm = 0;
  // The watchdog sees only code that never yields. This is for a job that waits for ever.
  if (queue.isRunning) return E.reboot();
  setAlarm(HANG_SECONDS);
  const job = queue.jobs.shift() || { findings: { notes: [] }, isChecked: true };
  let wanted: PackedList | undefined;
  let shown: PackedList | undefined;
  queue.current = job;
  // Anyone can fill it, and a refresh needs the RAM.
  queue.received = "";
  // This collects garbage, after which Espruino hands out its lowest blocks first. Here and after the layout, it keeps
  // the top of RAM in one piece for the band, which is several times slower to paint as a chain of blocks.
  process.memory();
  try {
    if (!job.isChecked) requireFit(job);
    if (!openKeeper().beginJob(job)) return;
  } catch (error) {
    // With no one to tell, the alarm tries again later.
    if (!job.success) throw error;
    return finish(error as Error);
  }
  const task = job.task;
  if (!task) return job.success ? finish() : openPanelSide().putPanelToSleep(job.findings, finish);
  try {
    wanted = task.wantedTag && layOutTag(task.wantedTag, task.isMarked);
    shown = task.shownTag && layOutTag(task.shownTag, task.isMarked);
  } catch (error) {
    // A stored tag may not fit after a new rotation or image. White is better than the price before it.
    if (!wanted) task.misfit = error as Error;
  }
  task.wantedTag = task.shownTag = undefined;
  process.memory();
  openPanelSide().startRefresh(task, wanted, shown, job.findings, finish);
}

export function start(): void {
  const isCold = isColdStart();
  const store = openStore();
  // Espruino feeds it whenever it is idle.
  E.enableWatchdog(WATCHDOG_SECONDS);
  queue.onAlarm = wake;
  queue.isPanelAwake = isCold && !hasPowerSwitch;
  setAlarm(isCold ? START_DELAY_SECONDS : 0);
  store.load();
  assign(tuning, store.readSettings()[2]);
  const glass = store.readGlass();
  // The panel may be another now.
  if (isCold && glass.partialsLeft) store.saveGlass(assign(glass, { partialsLeft: 0 }));
  startChip();
  if (sleepClearsRam) queue.events += journal.saved.savedLog || "";
  if (isCold) openReader().logEvent("Started");
}
