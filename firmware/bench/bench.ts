// The entry of the Storage file `shelfink.bench`. A label in a shop needs none of it.
import { benchDriver } from "shelfink:bench-driver";
import { boardSettings, unturnedPanel } from "shelfink:bench-target";
import { createRules } from "shelfink:setting-rules";
import { tuning } from "shelfink:target";
import type { Bench, Done, Inspection, SelfTest, Settings, Status } from "../api.js";
import { examine, ifFit } from "../label/checks.js";
import { glass } from "../label/glass.js";
import type { Step } from "../panel/panel.js";
import { stepOf } from "../settings/rules.js";
import { tune } from "../settings/tune.js";
import { toHex } from "./hex.js";
import { ifReadable, requireCallback, requireFreePanel, runOnBench } from "./job.js";
import { parseCommands, rawSteps } from "./raw.js";
import { printSelfTest, runSelfTest } from "./self-test.js";

/** For a call after which the glass, or the way to draw it, may not be what it was. */
function takeOverGlass(): void {
  requireFreePanel();
  glass.shown = undefined;
}

function requireRam(): NonNullable<typeof benchDriver.ram> {
  if (!benchDriver.ram) throw new Error(`the ${benchDriver.family} has no command for this`);
  return benchDriver.ram;
}

/** A function, so that the calls that are not made take no RAM. */
export const openBench = (): Bench => ({
  selfTest(done?: Done<SelfTest>): void {
    requireCallback(done);
    takeOverGlass();
    runSelfTest(done || printSelfTest);
  },

  temperature(done?: Done): void {
    runOnBench((status: Status, found: (result: Status) => void): Step[] => {
      found(status);
      return examine(status);
    }, done);
  },

  inspect(done?: Done<Inspection>): void {
    runOnBench(
      (status: Status, found: (result: Inspection) => void): Step[] =>
        ifReadable(status, (): Step[] => benchDriver.readInspection(status, found)),
      done,
    );
  },

  set(changes?: Settings): Settings {
    if (changes !== undefined && (typeof changes != "object" || Array.isArray(changes))) {
      throw new Error("give the settings as an object, such as {rotation: 90}");
    }
    const allChanges = Object.assign(Object.assign({}, tuning.changes || {}), changes || {});
    const settings = Object.assign(boardSettings(), allChanges);
    if (changes) {
      const tuned = tune(unturnedPanel(), settings, createRules());
      takeOverGlass();
      tuning.changes = allChanges;
      // What is off is left out, since each property takes RAM for as long as the label runs.
      for (const name of Object.keys(tuned) as (keyof typeof tuned)[]) {
        if (tuned[name] || name in tuning) tuning[name] = tuned[name] as never;
      }
    }
    return settings;
  },

  raw(text: string, done?: Done<string[]>): void {
    const commands = parseCommands(text);
    takeOverGlass();
    runOnBench((_status: Status, found: (result: string[]) => void): Step[] => {
      const answers: string[] = [];
      found(answers);
      return rawSteps(commands, answers);
    }, done);
  },

  readRam(ram: number, row: number, done?: Done<string>): void {
    const access = requireRam();
    if (ram !== 0x24 && ram !== 0x26) throw new Error("ram must be 0x24 or 0x26");
    stepOf("row", row, [0, tuning.gates - 1, 1]);
    runOnBench(
      (status: Status, found: (result: string) => void): Step[] =>
        ifReadable(status, (): void => found(toHex(access.readRow(ram, row)))),
      done,
    );
  },

  pattern(squarePixels: number, done?: Done): void {
    const access = requireRam();
    const sizeCode = [8, 16, 32, 64, 128].indexOf(squarePixels);
    if (sizeCode < 0) throw new Error("the squares must be 8, 16, 32, 64 or 128 pixels");
    takeOverGlass();
    runOnBench((status: Status, found: (result: Status) => void): Step[] => {
      found(status);
      return ifFit(status, false, (): Step[] => access.showPattern(status, sizeCode));
    }, done);
  },
});
