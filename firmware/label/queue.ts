import type { Done, ShowOptions, Status } from "../api.js";
import type { Saved } from "../state/page.js";
import type { Content } from "./content.js";
import type { Task } from "./planner.js";

export type Finish = (error?: Error) => void;

/** One use of the panel. It is plain data, since a closure would keep its whole scope in RAM meanwhile. */
export interface Job {
  findings: Status;
  done?: Done;
  /** What to print on success. Only `show` and `ship` have it, and the next four. */
  success?: string;
  /** A frame's is still its body. */
  content?: Content | string;
  flags?: ShowOptions;
  /** About how much RAM it takes while it waits. */
  byteCount?: number;
  isChecked?: boolean;
  /** Of a frame: what is stored in one step with its content. */
  receipt?: Saved;
  task?: Task;
}

/** Far longer than any job takes, even if each of its waits times out. */
export const HANG_SECONDS = 600;
/** Lets a cell recover from the refresh that reset it, and a tag that is sent next come first. */
export const START_DELAY_SECONDS = 5;

export const queue: {
  /** The next job, and at most one that waits behind it or behind the running one. */
  jobs: Job[];
  lastStatus: Status;
  /** Set once the job's code is in RAM, so that running out before then does not block every later one. */
  isRunning?: boolean;
  current?: Job;
  wantsPage?: boolean;
  /** A panel powers up awake, and draws 20 µA until it is told to sleep. */
  isPanelAwake?: boolean;
  /** The part of a frame that has come. */
  received: string;
  /** Ends a Bluetooth connection. */
  idleTimer?: number;
  /** What `label.log` prints. */
  events: string;
  /** The one timer that wakes the label. */
  alarm?: number;
  onAlarm?: () => void;
} = { jobs: [], lastStatus: { notes: [] }, received: "", events: "" };

/** Replaces the alarm, unless a job is running: that sets it when it ends. There is none for an infinite time. */
export function setAlarm(seconds: number): void {
  if (queue.isRunning) return;
  if (queue.alarm) clearTimeout(queue.alarm);
  queue.alarm = seconds < Infinity ? setTimeout(queue.onAlarm!, 1000 * seconds) : 0;
}
