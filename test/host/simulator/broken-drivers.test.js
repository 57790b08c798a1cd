// Each test breaks the real firmware in one way, and shows that the simulator notices.
import { expect, test } from "vitest";
import { buildImage } from "../../../host/build/image.js";
import { renderTag } from "../../../host/picture/render.js";
import { showCommand } from "../../../host/repl-text.js";
import { simulateTag } from "../../../host/simulator/simulate.js";
import { loadBoard } from "../../../host/target/boards.js";
import { loadPanel } from "../../../host/target/panels.js";
import { editedImage } from "../../helpers/images.js";
import { boot } from "../../helpers/label.js";
import { differingPixels } from "../../helpers/pictures.js";
import { CREAM } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";

const SSD = ["e0213a189", "panel/ssd1680.ts"];
const EK = ["e0583a01", "panel/ek79686.ts"];
const BUS = [SSD[0], "panel/bus.ts"];
/** Each fault takes a build. These are found by the SSD1680's model, by the EK79686's, and on the bus. */
const QUICK_FAULTS = ["sleep during the refresh", "a refresh with the power off", "no chip select"];
const without = (command) => [new RegExp(`sendCommand\\(${command}\\b[^;]*;`), ""];

sweep(test, (fault) => QUICK_FAULTS.includes(fault)).each([
  [
    "a command while BUSY",
    ...SSD,
    /settleMs: SOFTWARE_RESET_MS, busyAfter: "software reset"/,
    "settleMs: 1",
    /command 22 while BUSY/,
  ],
  ["a command while BUSY", ...EK, /, busyAfter: "power on"/, "", /command 41 while BUSY/],
  ["sleep during the refresh", ...SSD, /DISPLAY, "refresh"/, "DISPLAY, undefined", /command 10 while BUSY/],
  ["BUSY read upside down", ...EK, /busyLevel = 0/, "busyLevel = 1", /BUSY stayed high for 10 s after reset/],
  [
    "rows a byte short",
    SSD[0],
    "raster/painter.ts",
    /\(panel.sources \+ 7\) >> 3/,
    "panel.sources >> 3",
    /not whole rows of 16/,
  ],
  ["a short frame", EK[0], "raster/painter.ts", /firstRow < endRow/, "firstRow < 380", /648×480 takes 38880/],
  ["a missing sleep", ...SSD, /sendCommand\(DEEP_SLEEP.*\]\)/, "{}", /left out of deep sleep/],
  ["a missing sleep", ...EK, /sendCommand\(DEEP_SLEEP.*\]\)/, "{}", /left out of deep sleep/],
  ["sleep with no data byte", ...SSD, /, \[losesRam.*\]/, "", /command 10 takes 1 data bytes and got 0/],
  ["sleep with 00", ...SSD, /\[losesRam.*\]/, "[0]", /left out of deep sleep/],
  ["a wrong check code", ...EK, /\[SLEEP_CHECK_CODE\]/, "[0x5a]", /without its check code/],
  ["sleep with the power on", ...EK, /^ *powerOff,$/m, "", /deep sleep before power off/],
  ["a refresh with the power off", ...EK, /^ *powerOn,$/m, "", /refresh with the power off/],
  ["no resolution", ...EK, ...without("RESOLUTION"), /where 600×400 takes 30000/],
  ["no polarity", ...EK, ...without("BORDER_AND_POLARITY"), /polarity is unknown/],
  ["no window", ...SSD, ...without("X_WINDOW"), /RAM write before 44 was set/],
  ["no temperature sensor", ...SSD, /sendCommand\(TEMPERATURE_SENSOR, \[isExt.*/, "", /before 18 was set/],
  ["the wrong first source", ...SSD, /: SOURCES_FROM_S8\]/, ": 0]", /RAM that was never written/],
  [
    "one RAM left as noise",
    ...SSD,
    /sendCommand\(WRITE_RED_RAM\)/,
    "sendCommand(WRITE_BLACK_RAM)",
    /RAM that was never written/,
  ],
  [
    "a waveform for no temperature",
    ...SSD,
    /\[Math.floor\(celsius\) & 0xff(.*)const isLoaded =/s,
    "[0x64$1const isLoaded = false &&",
    /at 100 °C, for which/,
  ],
  [
    "a temperature read with the power off",
    ...EK,
    /(isExternal\) \{\s*return \[)\s*powerOn,/,
    "$1",
    /41 with the power off/,
  ],
  [
    "a supply check with the power off",
    ...SSD,
    /POWER_ON, "power on", true/,
    'CLOCK_ON, "clock"',
    /14 with the high voltages off/,
  ],
  [
    "an answer read too soon",
    ...EK,
    /perform\(READ_TEMPERATURE\)/,
    "sendCommand(READ_TEMPERATURE)",
    /was read while BUSY/,
  ],
  ["burning OTP", ...SSD, /sendCommand\(SOFTWARE_RESET\)/, "sendCommand(0x2a)", /command 2a burns OTP/],
  ["a read with SDA driven", ...BUS, /pull\(wiring.dataLine, 1\);/, "", /drives SDA while the controller answers/],
  ["a read at 4 MHz", ...BUS, /miso: .*/, "", /a read at 4000000 Hz, above 2.5 MHz/],
  [
    "a short read",
    ...BUS,
    /port.send\(0\)/,
    "(drive(wiring.clockLine, 1), drive(wiring.clockLine, 0), 0)",
    /CS rose in the middle of a byte/,
  ],
  [
    "SPI not set up again after a read",
    ...BUS,
    /port = softwareSpi;\s*isOnHardware = false;\s*}/,
    "}",
    /without a working setup/,
  ],
  [
    "a pull left on BUSY",
    EK[0],
    BUS[1],
    /if \(wiring.powerLine === undefined\)\s+pinMode/,
    "if (false) pinMode",
    /pulled against its level/,
  ],
  ["a reset pulse of no length", ...BUS, /tuning.pulseMs/, "0", /reset pulse shorter/],
  ["the gates and sources set after the RAM", ...SSD, /^ *setOutputs\(\);/m, "", /RAM write before 01 was set/],
  ["SPIM left enabled", SSD[0], "platform/nrf52.ts", /poke32\(.*/, "", /taken from SPIM while that is enabled/],
  ["no chip select", ...BUS, /port.send\(command, .*\)/, "port.write(command)", /CS is not low/],
  ["the wrong SPI mode", ...BUS, /mode: 0/, "mode: 1", /SPI mode 1/],
  ["a watch left behind", SSD[0], "panel/steps.ts", /clearWatch\(watch\)/g, "watch = 0", /left watched/],
  [
    "polling BUSY",
    SSD[0],
    "panel/steps.ts",
    /if \(wait.busyAfter\)/,
    "while (wait.busyAfter && isAtWork()); $&",
    /polls a pin/,
  ],
])("%s on %s is caught", async (_, panel, file, pattern, replacement, expected) => {
  const { report } = await simulateTag(await editedImage(panel, file, pattern, replacement), CREAM);
  expect([...report.violations, ...report.errors].join("\n")).toMatch(expected);
});

test.each([SSD[0], EK[0]])(
  "no reset after deep sleep on %s is caught, and the old price stays",
  SLOW,
  async (panel) => {
    const image = await editedImage(
      panel,
      "panel/session.ts",
      /pulseReset\(\);/,
      "if (!global.woken) $& global.woken = 1;",
    );
    const label = await boot(image);
    await label.type(showCommand(CREAM));
    await label.settle();
    expect(label.violations).toEqual([]);
    await label.type(showCommand({ ...CREAM, price: "€9.99" }));
    await label.settle();
    expect(label.violations.join("\n")).toMatch(/in deep sleep, which only a hardware reset ends/);
    expect(differingPixels(label.glass, renderTag(CREAM, image.panel))).toBe(0);
  },
);

test("an image that forgets the nRF52 DK's inverted pins fails on that board", SLOW, async () => {
  const board = loadBoard("nrf52-dk");
  const image = await buildImage({ ...board, invertedPins: [] }, loadPanel(SSD[0]));
  const { report } = await simulateTag({ ...image, board }, CREAM);
  expect(report.refreshes).toBe(0);
  expect(report.violations.join("\n")).toMatch(/RST was not left high/);
});
