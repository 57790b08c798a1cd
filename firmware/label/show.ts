import { layouts } from "shelfink:layouts";
import { fontFiles, tuning } from "shelfink:target";
import type { Done, PreparedTag, ShowOptions, Status } from "../api.js";
import type { Faces, Item } from "../layout/display-list.js";
import { layOut } from "../layout/engine.js";
import { openFonts } from "../raster/font.js";
import { pack, whiteList, type PackedList } from "../raster/packed-list.js";
import { pageOf } from "../raster/painter.js";
import { glass } from "./glass.js";
import { enqueue, printOutcome, queue, type Finish } from "./queue.js";
import { readTag, sizeOf } from "./tag.js";

/** A larger tag needs the RAM that a partial refresh would take. */
const MOST_BYTES_BESIDE_KEPT_LIST = 1500;
/** About what a waiting job takes beside its tag. */
const JOB_BYTES = 1500;

export function openFaces(): Faces {
  return openFonts(Graphics, E, fontFiles);
}

function readOptions(given: ShowOptions | Done | undefined): ShowOptions {
  if (given === undefined || typeof given == "function") return {};
  // Text such as "false" would count as true, and must not force a refresh.
  const isKnown = (name: string): boolean =>
    ["force", "full", "clear"].includes(name) && typeof given[name as keyof ShowOptions] == "boolean";
  if (typeof given == "object" && Object.keys(given || {}).every(isKnown)) return given || {};
  throw new Error("the options are force, full and clear, each true or false");
}

/** With no tag, the glass is white. */
function layOutTag(tag?: PreparedTag): PackedList {
  if (!tag) return whiteList();
  return pack((add: (item: Item) => void): void => layOut(tag, pageOf(tuning), openFaces(), layouts(), add));
}

function update(tag: PreparedTag | undefined, given: ShowOptions | Done | undefined, done: Done | undefined): void {
  const options = readOptions(given);
  const report = typeof given == "function" ? given : done;
  const success = tag ? "Tag shown" : "Ready to ship";
  // Laying a tag out is what checks it. There is not the RAM for that beside a running job, so then it waits its turn.
  let list = queue.isRunning ? undefined : layOutTag(tag);
  enqueue({
    byteCount: JOB_BYTES + (tag ? sizeOf(tag) : 0),
    start(status: Status, finish: Finish): void {
      try {
        list = list || layOutTag(tag);
      } catch (error) {
        // Finishing takes a timer, and no other job may start before that.
        queue.isRunning = true;
        return finish(error as Error);
      }
      tag = undefined;
      openPanelSide().startRefresh(list, options, status, finish);
      list = undefined;
    },
    done(error: Error | undefined, status: Status): void {
      if (report) report(error, status);
      else printOutcome(status, error ? "Update failed: " + error.message : success);
    },
  });
}

export function show(tag: PreparedTag, options?: ShowOptions | Done, done?: Done): void {
  const checked = readTag(E, tag);
  // As it was typed, since the caller holds that meanwhile.
  if (sizeOf(tag) > MOST_BYTES_BESIDE_KEPT_LIST) glass.shown = undefined;
  update(checked, options, done);
}

/** The datasheets want a panel stored white. */
export function ship(options?: ShowOptions | Done, done?: Done): void {
  update(undefined, options, done);
}
