import type { PackedList } from "../raster/packed-list.js";

/** What the label knows of its glass. None of it outlives a restart. */
export const glass: {
  /** Kept only for partial refreshes, and only while the glass is sure to show it. */
  shown?: PackedList;
  partialsSinceFull: number;
  /** When red was first drawn since the glass was last white, in seconds. */
  redSince?: number;
} = { partialsSinceFull: 0 };
