import { existsSync } from "node:fs";
import { basename, extname } from "node:path";
import type { Settings } from "../../firmware/api.js";
import { quote, ShelfinkError, UsageError } from "../errors.js";
import { dataFileNames, ownPath } from "../files.js";
import { boardFile, describeIssue, settingNames, type BoardFile } from "./board-file.js";
import { builtInPath, isObject, readDataFile } from "./data-files.js";
import { wiringProblems } from "./wiring.js";

export { SENSOR_NAMES } from "./board-file.js";

const BOARD_FOLDER = ownPath("boards");

export type Board = BoardFile & { id: string };
export type Signal = keyof Board["pins"];

/** The settings among a board's fields. */
export function settingsOf(board: Board): Settings {
  return Object.fromEntries(
    settingNames.filter((name) => board[name] !== undefined).map((name) => [name, board[name]]),
  );
}

/** How frames reach a board beside the serial line. A radio that could not check them stays off. */
export function linkOf({ chip, sha256, wireOnly }: Board): "bluetooth" | "wifi" | "wire" {
  return wireOnly || !sha256 ? "wire" : chip === "esp32" ? "wifi" : "bluetooth";
}

export function boardIds(): string[] {
  return dataFileNames(BOARD_FOLDER);
}

/** A board's button and LED give way where their pins are wanted for something else. */
function withoutTakenExtras(base: Record<string, unknown>, own: Record<string, unknown>): Record<string, unknown> {
  if (!isObject(base.pins)) return base;
  const taken = [own.pins, own.lm75].filter(isObject).flatMap(Object.values);
  if (isObject(own.reservedPins)) taken.push(...Object.keys(own.reservedPins));
  const isKept = ([signal, name]: [string, unknown]): boolean =>
    !/^(button|led)$/.test(signal) || !taken.includes(name);
  return { ...base, pins: Object.fromEntries(Object.entries(base.pins).filter(isKept)) };
}

/** A board file's fields, over those of the built-in board that it extends. */
function readFields(path: string): Record<string, unknown> {
  const { extends: baseName, ...own } = readDataFile(path, "board", `board file ${path}`);
  if (baseName === undefined) return own;
  const basePath = builtInPath(BOARD_FOLDER, baseName);
  if (!basePath) throw new ShelfinkError(`board file ${path}: extends must be one of ${boardIds().join(", ")}`);
  const base = withoutTakenExtras(readFields(basePath), own);
  const pins = isObject(own.pins) ? { pins: { ...(base.pins as object), ...own.pins } } : {};
  return { ...base, version: undefined, ...own, ...pins };
}

/**
 * Loads a built-in board by name, or the user's own board file by path, and checks its wiring.
 * `fields` replace those of the file.
 */
export function loadBoard(nameOrPath: string, fields: Record<string, unknown> = {}): Board {
  const path = builtInPath(BOARD_FOLDER, nameOrPath) ?? nameOrPath;
  if (!existsSync(path)) {
    throw new UsageError(
      `unknown board ${quote(nameOrPath)}: choose one of ${boardIds().join(", ")}, or give the path of a board file`,
    );
  }
  const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  const parsed = boardFile.safeParse(
    { ...withoutTakenExtras(readFields(path), given), ...given },
    { reportInput: true },
  );
  const problems = parsed.success ? wiringProblems(parsed.data) : parsed.error.issues.map(describeIssue);
  if (!parsed.success || problems.length > 0) throw new ShelfinkError(`board file ${path}: ${problems.join("; ")}`);
  return { id: basename(path, extname(path)), ...parsed.data };
}
