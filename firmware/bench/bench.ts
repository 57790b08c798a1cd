// The entry of the Storage file `shelfink.bench`. A label in a shop needs none of it.
import { benchDriver } from "shelfink:bench-driver";
import { tuning } from "shelfink:target";
import type { Bench, Done, Inspection, SelfTest, Settings, Status } from "../api.js";
import { ifFit } from "../label/checks.js";
import type { Step } from "../panel/panel.js";
import { stepOf } from "../settings/rules.js";
import { measureTemperature, sendRaw, setTracing } from "./basic-calls.js";
import { toHex } from "./hex.js";
import { ifReadable, requireCallback, runOnBench, takeOverGlass } from "./job.js";
import { printSelfTest, runSelfTest } from "./self-test.js";
import { changeSettings } from "./set.js";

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

  temperature: measureTemperature,

  inspect(done?: Done<Inspection>): void {
    runOnBench(
      (status: Status, found: (result: Inspection) => void): Step[] =>
        ifReadable(status, (): Step[] => benchDriver.readInspection(status, found)),
      done,
    );
  },

  set: (changes?: Settings | "board"): Settings => changeSettings(changes),

  raw: sendRaw,

  trace: setTracing,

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
      return ifFit(status, false, [(): Step[] => access.showPattern(status, sizeCode)]);
    }, done);
  },
});
