import { driver } from "shelfink:driver";
import { panel, tuning } from "shelfink:target";
import type { ShowOptions, Status } from "../api.js";
import type { Step } from "../panel/panel.js";
import { whiteList, type PackedList } from "../raster/packed-list.js";
import { ifFit, usePanel } from "./checks.js";
import { glass } from "./glass.js";
import { queue, type Finish } from "./queue.js";

/** A larger display list is not kept for a partial refresh. */
const MOST_KEPT_BYTES = 1900;

function isRedStale(): boolean {
  return !!tuning.clearAfterSeconds && getTime() - glass.redSince! >= tuning.clearAfterSeconds;
}

/** Puts a picture on the glass, in full, in part or after a white pass, and notes what is there now. */
export function startRefresh(list: PackedList, options: ShowOptions, status: Status, finish: Finish): void {
  const isWhite = !list.contents.length;
  const clears = !isWhite && (options.clear || (panel.hasRed && isRedStale()));
  const isPartial = !isWhite && !clears && !options.full && glass.partialsSinceFull < tuning.mostPartials!;
  const previous = isPartial ? glass.shown : undefined;
  const isKept = tuning.mostPartials && !isWhite && list.byteCount <= MOST_KEPT_BYTES;
  glass.shown = undefined;
  const draw = (): Step[] => {
    const heldBytes = queue.waiting ? queue.waiting.byteCount! : 0;
    const steps: Step[] = clears ? [(): Step[] => driver.refreshGlass(status, heldBytes, whiteList())] : [];
    return steps.concat([(): Step[] => driver.refreshGlass(status, heldBytes, list, previous)]);
  };
  usePanel(
    status,
    (): Step[] => ifFit(status, options.force, draw),
    isWhite,
    (error?: Error): void => {
      if (!error) {
        if (isKept) glass.shown = list;
        glass.partialsSinceFull = status.refresh == "partial" ? glass.partialsSinceFull + 1 : 0;
        if (panel.hasRed) glass.redSince = isWhite ? undefined : clears ? getTime() : (glass.redSince ?? getTime());
      }
      finish(error);
    },
  );
}
