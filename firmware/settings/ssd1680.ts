import type { Settings } from "../api.js";
import type { Panel } from "../panel/panel.js";
import { requireDriveVoltages, requireList, stepOf, type ControllerRules, type Span } from "./rules.js";

const GATE_VOLTAGE = 0x03;
const SOURCE_VOLTAGES = 0x04;
const BOOSTER = 0x0c;
const VCOM = 0x2c;
const SOURCE_COUNT = 176;

/** The code of VSH1 or VSH2, which have one scale below 9 V and another from there up. */
function sourceHighCode(name: string, millivolts: number): number {
  return millivolts < 9000
    ? 0x8e + stepOf(name + " under 9000", millivolts, [2400, 8800, 100])
    : 0x23 + stepOf(name + " from 9000 up", millivolts, [9000, 17000, 200]);
}

function boosterBytes(value: unknown): number[] {
  const bytes = requireList("booster", value, 4, "bytes");
  for (let index = 0; index < bytes.length; index++) {
    const isPhase = index < 3;
    stepOf(`booster[${index}]`, bytes[index], isPhase ? [0x84, 0xff, 1] : [0, 0x3f, 1]);
    if (isPhase && (bytes[index] & 0x0f) < 4)
      throw new Error(`booster[${index}] must have 4 or more in its low four bits`);
  }
  return bytes;
}

export function createRules(): ControllerRules {
  return {
    lacking: (panel: Panel): string[] =>
      ["maxWindowRows", "unlock", "breakCheck"].concat(panel.hasRed ? ["partial", "partialsBeforeFull"] : []),
    offsets: (panel: Panel): Span => [-8, SOURCE_COUNT - 8 - ((panel.sources + 7) & ~7), 8],
    mostSupplyMillivolts: 2600,
    borderBytes: (): number[] => [0x05, 0x04, 0xc0, 0x06],
    overrides(settings: Settings): number[][] {
      const commands: number[][] = [];
      if (settings.booster !== undefined) {
        const bytes = boosterBytes(settings.booster);
        commands.push([BOOSTER].concat(bytes));
      }
      if (settings.driveMillivolts !== undefined) {
        const levels = requireDriveVoltages(settings.driveMillivolts);
        commands.push([GATE_VOLTAGE, 0x03 + stepOf("driveMillivolts[0]", levels[0], [10000, 20000, 500])]);
        commands.push([
          SOURCE_VOLTAGES,
          sourceHighCode("driveMillivolts[1]", levels[1]),
          sourceHighCode("driveMillivolts[3]", levels[3]),
          0x3a - 2 * stepOf("driveMillivolts[2]", levels[2], [-17000, -5000, 500]),
        ]);
      }
      if (settings.vcomMillivolts !== undefined) {
        commands.push([VCOM, 0x78 - 4 * stepOf("vcomMillivolts", settings.vcomMillivolts, [-3000, -200, 100])]);
      }
      return commands;
    },
  };
}
