import { driver } from "shelfink:driver";
import { fontFiles, panel, tuning } from "shelfink:target";
import type { Done, ShowOptions, Status, Tag } from "../api.js";
import type { ByRole, Face, Item } from "../layout/display-list.js";
import { layOutRegular } from "../layout/regular.js";
import type { Step } from "../panel/panel.js";
import { openFonts } from "../raster/font.js";
import { pageOf } from "../raster/painter.js";
import { ifFit } from "./checks.js";
import { glass } from "./glass.js";
import { enqueue, isPanelInUse, printOutcome } from "./queue.js";
import { readTag } from "./tag.js";

export function openFaces(): ByRole<Face> {
  return openFonts(Graphics, E, fontFiles);
}

function layOut(tag: Tag, faces: ByRole<Face>): Item[] {
  return layOutRegular(tag, pageOf(tuning), faces);
}

function readOptions(given: ShowOptions | Done | undefined): ShowOptions {
  if (given === undefined || typeof given == "function") return {};
  // Text such as "false" would count as true, and must not force a refresh.
  const isKnown = (name: string): boolean =>
    ["force", "full", "clear"].includes(name) && typeof given[name as keyof ShowOptions] == "boolean";
  if (typeof given == "object" && Object.keys(given || {}).every(isKnown)) return given || {};
  throw new Error("the options are force, full and clear, each true or false");
}

function isRedStale(): boolean {
  return !!tuning.clearAfterSeconds && getTime() - glass.redSince! >= tuning.clearAfterSeconds;
}

/** Puts a tag on the glass, or leaves it white for want of one. */
function update(tag: Tag | undefined, given: ShowOptions | Done | undefined, done: Done | undefined): void {
  const options = readOptions(given);
  let faces: ByRole<Face> | undefined = openFaces();
  // Laying the tag out is what checks it. One that has to wait is laid out again, to spare the running update's RAM.
  let ready = tag && layOut(tag, faces);
  if (isPanelInUse()) ready = faces = undefined;
  const takeItems = (): Item[] => {
    faces = faces || openFaces();
    const items = ready || layOut(tag!, faces);
    ready = undefined;
    return items;
  };

  let clears: boolean | undefined;
  const draw = (status: Status): Step[] => {
    clears = !tag || options.clear || (panel.hasRed && isRedStale());
    const isPartial = glass.tagShown && !clears && !options.full && glass.partialsSinceFull < tuning.mostPartials!;
    const layOutShown = isPartial ? (): Item[] => layOut(glass.tagShown!, faces!) : undefined;
    const steps: Step[] = clears ? [(): Step[] => driver.refreshGlass(status, (): Item[] => [])] : [];
    return tag ? steps.concat([(): Step[] => driver.refreshGlass(status, takeItems, layOutShown)]) : steps;
  };

  enqueue({
    losesRam: !tag,
    work: (status: Status): Step[] => ifFit(status, options.force, (): Step[] => draw(status)),
    done(error: Error | undefined, status: Status): void {
      const report = typeof given == "function" ? given : done;
      if (status.error) glass.tagShown = undefined;
      if (!error) {
        glass.tagShown = tuning.mostPartials ? tag : undefined;
        glass.partialsSinceFull = status.refresh == "partial" ? glass.partialsSinceFull + 1 : 0;
        if (panel.hasRed) glass.redSince = tag && (clears ? getTime() : (glass.redSince ?? getTime()));
      }
      if (report) report(error, status);
      else printOutcome(status, error ? "Update failed: " + error.message : tag ? "Tag shown" : "Ready to ship");
    },
  });
}

export function show(tag: Tag, options?: ShowOptions | Done, done?: Done): void {
  update(readTag(E, tag), options, done);
}

/** The datasheets want a panel stored white. */
export function ship(options?: ShowOptions | Done, done?: Done): void {
  update(undefined, options, done);
}
