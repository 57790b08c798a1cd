// What goes into the planner, and what comes out.
import type { PreparedTag, ShowOptions } from "../api.js";
import type { PackedList } from "../raster/packed-list.js";
import type { Glass } from "../state/glass.js";
import type { Content } from "../tag/content.js";

/** All that the planner knows beside the state of the glass. Times are in seconds, by the label's clock. */
export interface Situation {
  content: Content;
  /** Only where an order brings the content. */
  ordered?: ShowOptions;
  /** Whether that differs from what was stored. */
  isNewContent?: boolean;
  /** What the glass was last drawn from, if there is the RAM for a partial refresh. */
  formerContent?: Content;
  wantsPage?: boolean;
  /** What to draw at once, because what was wanted could not be. */
  fallbackView?: number;
  now: number;
  /** Of the supply, above the level at which the cell counts as empty. NaN where it cannot be measured. */
  spareMillivolts: number;
  /** From midnight in UTC. */
  upkeepSeconds: number;
  /** How long red may stand before it is cleared, if it ever is. */
  clearAfterSeconds?: number;
  /** A number that stands for what a tag looks like, and is never 0. */
  pictureOf(tag: PreparedTag | undefined, isMarked: boolean): number;
}

/** A refresh that is due. */
export interface Refresh {
  view: number;
  picture: number;
  /** What stays on the glass if it is never touched. */
  formerPicture: number;
  /** With none, the glass is white. */
  wantedTag?: PreparedTag;
  /** What is on the glass, where the refresh may be partial. */
  shownTag?: PreparedTag;
  /** The layout puts these in the place of the two tags. */
  wantedList?: PackedList;
  shownList?: PackedList;
  /** With an empty cell in the corner. */
  isMarked: boolean;
  /** To white first. */
  clears: boolean;
  isForced?: boolean;
  /** It only stands in for a price that is still owed. */
  isFallback: boolean;
}

export interface Plan {
  /** To be stored before the panel is touched. */
  glass: Glass;
  refresh?: Refresh;
  /** Until a refresh may be due. */
  idleSeconds: number;
}

/** How a refresh ended. */
export interface Outcome {
  hasFailed: boolean;
  /** Of the refresh, if it got as far as the glass. */
  kind?: "full" | "partial";
  /** What the controller's checks cast on it, as the bits of a report. */
  doubts: number;
  /** The panel's. */
  mostPartials?: number;
  hasRed: boolean;
}
