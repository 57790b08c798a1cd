import type { BoardFile } from "./board-file.js";
import { chipObjection } from "./chips.js";

const INPUTS = ["pins.busy", "pins.button", "pins.battery"];
const FIRST_ADC_PIN = 32;

/** Why a board cannot work as its file wires it. */
export function wiringProblems(board: BoardFile): string[] {
  const usesLm75 = board.sensor.includes("lm75");
  if (usesLm75 && !board.lm75) return ['the sensor lm75 needs its pins, such as "lm75": {"scl": "D28", "sda": "D29"}'];
  if (board.spiWires === 4 && typeof board.pins.dc !== "number") return ["pins.dc is missing"];
  if (typeof board.pins.battery === "number") {
    if (board.chip !== "esp32") return ["pins.battery is for ESP32 boards: an nRF52 measures its own supply"];
    if (board.pins.battery < FIRST_ADC_PIN) return ["pins.battery must be one of D32 to D39, which can be measured"];
    if (!board.batteryFullScaleMillivolts || board.emptyBatteryMillivolts === undefined) {
      return ["pins.battery needs batteryFullScaleMillivolts and emptyBatteryMillivolts"];
    }
  }
  const signals = Object.entries(board.pins).flatMap(([name, number]): [string, number][] =>
    typeof number === "number" ? [[`pins.${name}`, number]] : [],
  );
  if (usesLm75) signals.push(["lm75.scl", board.lm75!.scl], ["lm75.sda", board.lm75!.sda]);
  return signals.flatMap(([signal, number], index) => {
    const twin = signals.slice(0, index).find(([, other]) => other === number);
    if (twin) return [`${twin[0]} and ${signal} are both D${number}`];
    const holder = board.reservedPins[`D${number}`];
    const objection = chipObjection(board.chip, number, !INPUTS.includes(signal)) ?? (holder && `is used by ${holder}`);
    if (objection) return [`${signal}: D${number} ${objection}`];
    const isInvertedI2c = signal.startsWith("lm75") && board.invertedPins.includes(number);
    return isInvertedI2c ? [`${signal}: D${number} is inverted, which I²C cannot work with`] : [];
  });
}
