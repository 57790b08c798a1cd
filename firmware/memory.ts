// All that the phases leave in RAM for each other.
import { builtTuning } from "shelfink:target";
import type { Status } from "./api.js";
import type { Finish, Job } from "./job.js";
import type { Tuning } from "./panel/panel.js";
import type { Saved } from "./state/page.js";

export const queue: {
  current?: Job;
  /** The next job, and at most one that waits behind it or behind the current one. */
  jobs: Job[];
  lastStatus: Status;
  wantsPage?: boolean;
  /** What to draw at once, because what was wanted could not be. */
  fallbackView?: number;
  /** A panel powers up awake, and draws 20 µA until it is told to sleep. */
  isPanelAwake?: boolean;
  /** The one timer that wakes the label. */
  alarm?: number;
  /** The cycle sets these two, so that no phase has to import it. */
  onAlarm?: () => void;
  finish?: Finish;
} = { jobs: [], lastStatus: { notes: [] } };

export const inbox: {
  /** The part of a frame that has come. */
  received: string;
  /** Ends a Bluetooth connection. */
  idleTimer?: number;
} = { received: "" };

/** The newest state, and the span of its file that holds it. Its strings are in flash, unless there is no room. */
export const journal: { saved: Saved; liveStart: number; liveEnd: number } = {
  saved: { generation: 0 },
  liveStart: -1,
  liveEnd: 0,
};

/** The panel's settings: those of the board file, and over them those from `label.set`. */
export const tuning: Tuning = builtTuning;

/** What `label.log` prints. */
export const eventLog: { text: string } = { text: "" };

/** One visit of an ESP32 to its broker. */
export interface Visit {
  stage: number;
  /** Why the broker was not reached. */
  failure?: string;
  hasJoined?: boolean;
  timer?: number;
  socket?: Socket;
  /** Undefined once a packet was too long to keep. */
  unread?: string;
  /** The clock's frame, then the tags', so that a schedule finds the time set. */
  frames: string[];
}

export const visits: { current?: Visit; nextAt?: number } = {};
