import { fontFiles } from "shelfink:fonts";
import { probe } from "shelfink:probe";
import { driver } from "shelfink:driver";
import type { Done, Inspection, SelfTest, Status } from "../api.js";
import { doubtOf, examine, supplyFault, temperatureFault } from "../panel/checks.js";
import { tuning } from "../memory.js";
import type { Step } from "../panel/panel.js";
import { resetSteps } from "../panel/session.js";
import { openFonts } from "../raster/font.js";
import { openList, type PackedList } from "../raster/packed-list.js";
import { callBack, startJob } from "./job.js";
import { layOutTestCard } from "./test-card.js";

const NOT_TESTED = "not tested";
const FAILED = "FAILED: ";

function describeFindings(status: Status, report: SelfTest): void {
  const outOfRange = temperatureFault(status);
  const weakness = supplyFault(status) || (status.noHighVoltage && doubtOf(status));
  const reading = status.sensor ? [`${status.celsius} C from ${status.sensor}`] : [];
  report.wiring = status.readBack
    ? "ok: commands, reads, RST and BUSY all work"
    : "warning: commands, RST and BUSY work, but " +
      (tuning.skipsReads ? "readBack is false" : "SDA cannot be read: look for a one-way level shifter");
  report.temperature = outOfRange
    ? FAILED + outOfRange
    : (status.notes.length ? "warning: " : "ok: ") + reading.concat(status.notes).join("; ");
  if (weakness) report.supply = FAILED + weakness;
  else if (status.readBack) {
    report.supply =
      "ok: high voltages ready" + (tuning.leastMillivolts ? `, ${tuning.leastMillivolts} mV or more` : "");
  }
}

function controllerSteps(status: Status, report: SelfTest): Step[] {
  const describe = (inspection: Inspection): void => {
    const facts = Object.keys(inspection).map(
      (name: string): string => name + " " + inspection[name as keyof Inspection],
    );
    report.controller = `ok: ${probe.family}, ${facts.join(", ")}`;
  };
  return probe.readInspection(status, describe).concat(probe.ram ? probe.ram.verify() : []);
}

function packTestCard(): PackedList {
  const list = openList(0);
  const face = openFonts(Graphics, fontFiles).nameFace;
  layOutTestCard(tuning, face, probe.mirrorsSources && !!tuning.mirrored, list.add);
  return list.close();
}

/** Tests each part in turn and draws the test card. `done` gets an error if any part failed. */
export function runSelfTest(done: Done<SelfTest>): void {
  const report: SelfTest = {
    wiring: NOT_TESTED,
    controller: NOT_TESTED,
    temperature: NOT_TESTED,
    supply: NOT_TESTED,
    panel: NOT_TESTED,
  };
  let part: keyof SelfTest = "wiring";

  const drawCard = (status: Status): Step[] | void => {
    part = "panel";
    if (supplyFault(status) || temperatureFault(status)) {
      report.panel += ": the test card is held back";
      return;
    }
    const card = packTestCard();
    // As a step of its own, the painting starts with more stack.
    return [(): Step[] => driver.refreshGlass(status, card)];
  };

  const testEachPart = (status: Status): Step[] => {
    // A controller that was already awake would not show that RST works, so it is put to sleep and woken again.
    const sleep: Step[] = [(): void => driver.enterDeepSleep()];
    return sleep.concat(resetSteps("reset")).concat([
      (): Step[] => examine(status),
      (): Step[] | void => {
        describeFindings(status, report);
        part = "controller";
        if (status.readBack) return controllerSteps(status, report);
      },
      (): Step[] | void => drawCard(status),
      (): void => {
        if (!status.refresh) return;
        report.panel = status.cracked
          ? FAILED + doubtOf(status)
          : `ok: ${status.cracked === false ? "no break" : "a break cannot be sensed"}; read the test card with docs/diagnosis.md`;
      },
    ]);
  };

  startJob(testEachPart, (error: Error | undefined): void => {
    if (error) report[part] = FAILED + error.message;
    const failed = Object.keys(report).filter((name: string): boolean =>
      /^FAILED/.test(report[name as keyof SelfTest]),
    );
    callBack(done, failed.length ? new Error("the self-test failed: " + failed.join(", ")) : undefined, report);
  });
}

export function printSelfTest(_error: Error | undefined, report: SelfTest): void {
  for (const name of Object.keys(report)) print(name + ": " + report[name as keyof SelfTest]);
}
