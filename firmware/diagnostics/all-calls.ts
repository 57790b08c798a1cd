// The entry of the Storage file `shelfink.bench`. A label in a shop needs none of it.
import { probe } from "shelfink:probe";
import type { Done, Inspection, SelfTest, Status } from "../api.js";
import { ifFit } from "../panel/checks.js";
import { tuning } from "../memory.js";
import type { Step } from "../panel/panel.js";
import { stepOf } from "../settings/rules.js";
import { toHex } from "./hex.js";
import { ifReadable, requireCallback, runOnPanel, takeOverGlass } from "./job.js";
import { printSelfTest, runSelfTest } from "./self-test.js";

export { raw, temperature, trace } from "./basics.js";
export { set } from "./set.js";

const BLACK_RAM = 0x24;
const RED_RAM = 0x26;

function requireRam(): NonNullable<typeof probe.ram> {
  if (!probe.ram) throw new Error(`the ${probe.family} has no command for this`);
  return probe.ram;
}

export function selfTest(done?: Done<SelfTest>): void {
  requireCallback(done);
  takeOverGlass();
  runSelfTest(done || printSelfTest);
}

export function inspect(done?: Done<Inspection>): void {
  runOnPanel(
    (status: Status, found: (result: Inspection) => void): Step[] =>
      ifReadable(status, (): Step[] => probe.readInspection(status, found)),
    done,
  );
}

export function readRam(ram: number, row: number, done?: Done<string>): void {
  const access = requireRam();
  if (ram !== BLACK_RAM && ram !== RED_RAM) throw new Error("ram must be 0x24 or 0x26");
  stepOf("row", row, [0, tuning.gates - 1, 1]);
  runOnPanel(
    (status: Status, found: (result: string) => void): Step[] =>
      ifReadable(status, (): void => found(toHex(access.readRow(ram, row)))),
    done,
  );
}

export function pattern(squarePixels: number, done?: Done): void {
  const access = requireRam();
  const sizeCode = [8, 16, 32, 64, 128].indexOf(squarePixels);
  if (sizeCode < 0) throw new Error("the squares must be 8, 16, 32, 64 or 128 pixels");
  takeOverGlass();
  runOnPanel((status: Status, found: (result: Status) => void): Step[] => {
    found(status);
    return ifFit(status, false, [(): Step[] => access.showPattern(status, sizeCode)]);
  }, done);
}
