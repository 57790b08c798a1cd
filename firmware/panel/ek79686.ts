import { panel } from "shelfink:target";
import { BLACK, NO_INK } from "../layout/display-list.js";
import { sendCommand, sendData } from "./bus.js";
import type { Driver, PaintPlane, Step, Wait } from "./panel.js";

const PANEL_SETTING = 0x00;
const POWER_OFF = 0x02;
const POWER_ON = 0x04;
const DEEP_SLEEP = 0x07;
const WRITE_OLD_FRAME = 0x10;
const REFRESH = 0x12;
const WRITE_NEW_FRAME = 0x13;
const BORDER_AND_POLARITY = 0x50;
const RESOLUTION = 0x61;

/** The power-on value, plus the bit for black and white. Waveforms and voltages come from the panel's OTP. */
const BLACK_AND_WHITE = 0x9f;
const WHITE_BORDER_ONE_IS_WHITE = 0x97;
const SLEEP_CHECK_CODE = 0xa5;

export const driver: Driver = {
  busyLevel: 0,
  refreshSteps: (paint: PaintPlane): Step[] => [
    (): Wait => {
      sendCommand(PANEL_SETTING, [BLACK_AND_WHITE]);
      sendCommand(RESOLUTION, [panel.sources >> 8, panel.sources & 0xff, panel.gates >> 8, panel.gates & 0xff]);
      sendCommand(BORDER_AND_POLARITY, [WHITE_BORDER_ONE_IS_WHITE]);
      // Painting takes seconds, so the frames go in before the booster starts. The datasheet asks for command 0x11
      // after them, but says that it can start a refresh, and no driver proven on hardware sends it.
      sendCommand(WRITE_OLD_FRAME);
      paint(NO_INK, sendData);
      sendCommand(WRITE_NEW_FRAME);
      paint(BLACK, sendData);
      sendCommand(POWER_ON);
      return { settleMs: 1, busyAfter: "power on" };
    },
    (): Wait => {
      sendCommand(REFRESH);
      return { settleMs: 1, busyAfter: "refresh", timeoutMs: panel.refreshTimeoutMs, mustBeBusy: true };
    },
    (): Wait => {
      sendCommand(POWER_OFF);
      return { settleMs: 1, busyAfter: "power off" };
    },
  ],
  deepSleep: (): void => sendCommand(DEEP_SLEEP, [SLEEP_CHECK_CODE]),
};
