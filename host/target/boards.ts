import { existsSync } from "node:fs";
import { basename, extname, join } from "node:path";
import type { Settings } from "../../firmware/api.js";
import { messageOf, quote, ShelfinkError, UsageError } from "../errors.js";
import { dataFileNames, decodeText, ownPath, readUserFile } from "../files.js";
import { boardFile, describeIssue, settingNames, type BoardFile } from "./board-file.js";
import { wiringProblems } from "./wiring.js";

export { SENSOR_NAMES } from "./board-file.js";

const BOARD_FOLDER = ownPath("boards");
const MAX_BOARD_FILE_BYTES = 64 * 1024;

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

function builtInPath(name: unknown): string | undefined {
  const id = String(name).toLowerCase();
  return boardIds().includes(id) ? join(BOARD_FOLDER, `${id}.json`) : undefined;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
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
  const text = decodeText(readUserFile(path, MAX_BOARD_FILE_BYTES, "a JSON board file"), path);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new ShelfinkError(`board file ${path} is not JSON: ${messageOf(error)}`);
  }
  if (!isObject(json)) throw new ShelfinkError(`board file ${path} must hold a JSON object`);
  const { extends: baseName, ...own } = json;
  if (baseName === undefined) return own;
  const basePath = builtInPath(baseName);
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
  const path = builtInPath(nameOrPath) ?? nameOrPath;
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
