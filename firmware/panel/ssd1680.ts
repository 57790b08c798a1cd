import { panel } from "shelfink:target";
import { BLACK, RED } from "../layout/display-list.js";
import { sendCommand, sendData } from "./bus.js";
import type { Driver, PaintPlane, Step, Wait } from "./panel.js";

const DRIVER_OUTPUT = 0x01;
const DEEP_SLEEP = 0x10;
const DATA_ENTRY_MODE = 0x11;
const SOFTWARE_RESET = 0x12;
const TEMPERATURE_SENSOR = 0x18;
const ACTIVATE = 0x20;
const UPDATE_OPTIONS = 0x21;
const UPDATE_SEQUENCE = 0x22;
const WRITE_BLACK_RAM = 0x24;
const WRITE_RED_RAM = 0x26;
const BORDER = 0x3c;
const X_WINDOW = 0x44;
const Y_WINDOW = 0x45;
const X_COUNTER = 0x4e;
const Y_COUNTER = 0x4f;

const X_THEN_Y_RISING = 0x03;
const WHITE_BORDER = 0x05;
const SOURCES_FROM_S8 = 0x80;
const INTERNAL_SENSOR = 0x80;
/** Power on, read the temperature, load its waveform, display, power off. */
const FULL_REFRESH = 0xf7;
const SLEEP_KEEPING_RAM = 0x01;

// Power-on values differ between panels, so every register that matters is set after every reset.
function configure(): void {
  const lastGate = [(panel.gates - 1) & 0xff, (panel.gates - 1) >> 8];
  sendCommand(DRIVER_OUTPUT, lastGate.concat([0]));
  sendCommand(DATA_ENTRY_MODE, [X_THEN_Y_RISING]);
  sendCommand(X_WINDOW, [0, (panel.sources - 1) >> 3]);
  sendCommand(Y_WINDOW, [0, 0].concat(lastGate));
  sendCommand(BORDER, [WHITE_BORDER]);
  sendCommand(UPDATE_OPTIONS, [0, SOURCES_FROM_S8]);
  sendCommand(TEMPERATURE_SENSOR, [INTERNAL_SENSOR]);
}

function writeRam(command: number, paint: PaintPlane, ink: number): void {
  sendCommand(X_COUNTER, [0]);
  sendCommand(Y_COUNTER, [0, 0]);
  sendCommand(command);
  paint(ink, sendData);
}

export const driver: Driver = {
  busyLevel: 1,
  refreshSteps: (paint: PaintPlane): Step[] => [
    (): Wait => {
      sendCommand(SOFTWARE_RESET);
      return { settleMs: 10, busyAfter: "software reset" };
    },
    (): Wait => {
      configure();
      writeRam(WRITE_BLACK_RAM, paint, BLACK);
      // Without red ink, the second RAM stands for the picture on the glass.
      writeRam(WRITE_RED_RAM, paint, panel.hasRed ? RED : BLACK);
      sendCommand(UPDATE_SEQUENCE, [FULL_REFRESH]);
      sendCommand(ACTIVATE);
      return { settleMs: 1, busyAfter: "refresh", timeoutMs: panel.refreshTimeoutMs, mustBeBusy: true };
    },
  ],
  deepSleep: (): void => sendCommand(DEEP_SLEEP, [SLEEP_KEEPING_RAM]),
};
