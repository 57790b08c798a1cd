// What only the chip shows of loading an image: a UART that overruns, and a watchdog that outlives the firmware.
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { showCommand } from "../../../host/repl-text.js";
import { findElf } from "../../../host/simulator/nrf52/espruino/build.js";
import { CHARACTER_MS } from "../../../host/simulator/nrf52/serial-adapter.js";
import { SimulatedLabel } from "../../../host/simulator/simulated-label.js";
import { shopImageOf } from "../../helpers/images.js";
import * as wire from "../../helpers/wire.js";

const STORAGE = 'require("Storage")';
/** As the first release wrote it. */
const OLD_BOOT_FILE = `${STORAGE}.write(".boot1","/*shelfink*/NRF.setServices({},{uart:false})")`;
const OVER_TWO_WATCHDOGS_MS = 300_000;

let recorded;

/** All that the stock command sends. A serial driver buffers it, so on the wire no pause is left. */
async function bytesOfUpload() {
  if (recorded) return recorded;
  const [folder, pieces] = [await wire.built(), []];
  const prompter = await wire.serve((socket) =>
    socket.on("data", (bytes) => (pieces.push(bytes), socket.write("\r\n>"))),
  );
  await wire.stockEspruino(prompter, folder, join(folder, "load.js"));
  return (recorded = Buffer.concat(pieces));
}

async function onChip(conditions) {
  const label = await SimulatedLabel.boot(await shopImageOf(wire.PANEL), "nrf52", conditions);
  onTestFinished(() => label.close());
  return label;
}

/** `stallMs` is spent half way, as a slow tool would spend it all along. */
async function upload(label, stallMs = 0) {
  const bytes = await bytesOfUpload();
  const middle = bytes.length >> 1;
  label.chip.adapter.send(bytes.subarray(0, middle));
  await label.wait(middle * CHARACTER_MS + stallMs);
  label.chip.adapter.send(bytes.subarray(middle));
  await label.wait(middle * CHARACTER_MS + 10_000);
  expect(label.output.join("\n")).toContain("shelfink is loaded and verified");
  expect(label.hardware.storage.read(".bootcde")).toEqual((await wire.imageFor()).bytes);
}

describe.skipIf(!findElf())("on the chip", () => {
  it("load.js arrives whole at a new board, which then outlasts reset() and a restart with no image", async () => {
    const label = await onChip({ prepare: ({ storage }) => storage.bytes.fill(0xff) });
    await upload(label);
    for (const line of ["reset()", `${STORAGE}.erase(".bootcde"),E.reboot()`]) {
      await label.type(line);
      await label.wait(OVER_TWO_WATCHDOGS_MS);
      expect(label.halts.watchdog, line).toBe(0);
    }
  });

  it("load.js loses only filler in a compaction, and may outlast an older label's watchdog", async () => {
    const label = await onChip();
    await label.type(showCommand(wire.MILK));
    await label.settle();
    await label.type(OLD_BOOT_FILE);
    await upload(label, OVER_TWO_WATCHDOGS_MS);
    expect(label.chip.adapter.overruns).toBeGreaterThan(100);
    await label.type("print(label.status().showing)");
    expect([label.output.at(-1), label.halts.watchdog]).toEqual(["tag", 0]);
  });

  it("a flash of an older label may take longer than the watchdog waits", async () => {
    const board = await wire.listening({ engine: "nrf52", isEmpty: false, speed: 1 }, shopImageOf(wire.PANEL));
    await wire.evaluateOn(board, OLD_BOOT_FILE);
    const wrap = (opened) => {
      const sendFile = opened.sendFile.bind(opened);
      opened.sendFile = async (...file) => {
        await board.label.wait(OVER_TWO_WATCHDOGS_MS);
        return sendFile(...file);
      };
      return opened;
    };
    const { report } = await wire.flashOnto(board, wire.newShop(), { wrap });
    expect([report.needsTime, board.label.halts.watchdog]).toEqual([false, 0]);
  }, 400_000);
});
