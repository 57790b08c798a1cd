// An ESP32 lets go of its pins in deep sleep. A board file's `restResistors` says which lines a resistor then holds.
import type { Board, Signal } from "./boards.js";

function hasPowerSwitch(board: Board): boolean {
  return typeof board.pins.power === "number";
}

/** The level that a line has while nothing drives it, if a resistor gives it one. */
export function restingLevel(board: Board, signal: Signal): number | undefined {
  if (!board.restResistors.some((line) => line === signal)) return undefined;
  if (signal === "power") return Number(board.powerActiveLow);
  return hasPowerSwitch(board) || board.parkResetLow ? 0 : 1;
}

/** The lines that need a resistor and are not known to have one. An unpowered panel minds neither RST nor CS. */
export function floatingLines(board: Board): Signal[] {
  if (board.chip !== "esp32" || board.awakeSeconds === 0) return [];
  const needed: Signal[] = hasPowerSwitch(board) ? ["power"] : ["rst", "cs"];
  return needed.filter((signal) => restingLevel(board, signal) === undefined);
}

/** What to tell the user of those lines: one warning, or none. */
export function floatingLineWarnings(board: Board): string[] {
  const lines = floatingLines(board);
  if (lines.length === 0) return [];
  const names = lines.map((signal) => signal.toUpperCase()).join(" and ");
  const resistor = hasPowerSwitch(board)
    ? "resistor that keeps the panel's power switch off"
    : `${board.parkResetLow ? "pull-down" : "pull-up"} on ${names}`;
  const key = `"restResistors": ${JSON.stringify([...board.restResistors, ...lines])}`;
  return [
    `an ESP32's pins float in deep sleep, and ${board.id} is not known to have a ${resistor}, so the panel may ` +
      `wake and drain a battery: check the board or fit one, and then put ${key} in a board file`,
  ];
}
