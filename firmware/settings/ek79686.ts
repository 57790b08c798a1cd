import type { Settings } from "../api.js";
import type { Panel } from "../panel/panel.js";
import { requireDriveVoltages, requireList, stepOf, type ControllerRules, type Span } from "./rules.js";

const POWER_SETTING = 0x01;
const BOOSTER = 0x06;
const VCOM = 0x82;
/** Not in the datasheet. A shelf label with a like panel is known to send these pairs with it. */
const VENDOR_REGISTER = 0xf8;
const INTERNAL_CONVERTERS = 0x03;

export function createRules(): ControllerRules {
  return {
    lacking: (): string[] => ["sleepMode"],
    offsets: (): Span => [0, 64, 8],
    mostSupplyMillivolts: 2500,
    // The low six bits are the power-on value, with which a 1 is white in the black plane and red in the red one.
    borderBytes: (panel: Panel): number[] => (panel.hasRed ? [0x57, 0x17, 0xd7, 0x97] : [0x97, 0x57, 0xd7]),
    overrides(settings: Settings): number[][] {
      const commands = (settings.unlock ? [0x60a5, 0x89a5, 0xa100, 0x7305, 0x7e31, 0xb880] : []).map(
        (pair: number): number[] => [VENDOR_REGISTER, pair >> 8, pair & 0xff],
      );
      if (settings.booster !== undefined) {
        const bytes = requireList("booster", settings.booster, 3, "bytes");
        for (let index = 0; index < bytes.length; index++) {
          stepOf(`booster[${index}]`, bytes[index], [0, index < 2 ? 0xff : 0x3f, 1]);
        }
        commands.push([BOOSTER].concat(bytes));
      }
      if (settings.driveMillivolts !== undefined) {
        const levels = requireDriveVoltages(settings.driveMillivolts);
        commands.push([
          POWER_SETTING,
          INTERNAL_CONVERTERS,
          7 - stepOf("driveMillivolts[0]", levels[0], [13000, 20000, 1000]),
          stepOf("driveMillivolts[1]", levels[1], [2400, 15000, 200]),
          0x3f - stepOf("driveMillivolts[2]", levels[2], [-15000, -2400, 200]),
          stepOf("driveMillivolts[3]", levels[3], [2400, 11000, 100]),
        ]);
      }
      if (settings.vcomMillivolts !== undefined) {
        commands.push([VCOM, 0x3a - stepOf("vcomMillivolts", settings.vcomMillivolts, [-3000, -100, 50])]);
      }
      return commands;
    },
  };
}
