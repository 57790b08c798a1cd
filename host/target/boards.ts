import { existsSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { z } from "zod";
import { messageOf, quote, ShelfinkError, UsageError } from "../errors.js";
import { dataFileNames, decodeText, ownPath, readUserFile } from "../files.js";
import { CHIP_NAMES, chipObjection } from "./chips.js";

const BOARD_FOLDER = ownPath("boards");
const BOARD_FORMAT_VERSION = 1;
const MAX_BOARD_FILE_BYTES = 64 * 1024;

const NOT_A_PIN = 'must be a pin such as "D14"';
const pinName = z.string(NOT_A_PIN).regex(/^D(0|[1-9]\d?)$/, NOT_A_PIN);
const pin = pinName.transform((name) => Number(name.slice(1)));

const boardFile = z.strictObject({
  version: z.literal(BOARD_FORMAT_VERSION, `must be ${BOARD_FORMAT_VERSION}, the only format that this release reads`),
  description: z.string().optional(),
  chip: z.enum(CHIP_NAMES, `must be one of ${CHIP_NAMES.join(", ")}`),
  storageBytes: z.int().positive(),
  pins: z.strictObject({ cs: pin, dc: pin, rst: pin, busy: pin, sck: pin, mosi: pin }),
  invertedPins: z.array(pin).default([]),
  reservedPins: z.record(pinName, z.string()).default({}),
  resetPulseMs: z.int().min(1).max(1000).default(10),
});

export type Board = z.infer<typeof boardFile> & { id: string };
export type Signal = keyof Board["pins"];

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
  const base = readFields(basePath);
  const pins = isObject(own.pins) ? { pins: { ...(base.pins as object), ...own.pins } } : {};
  return { ...base, version: undefined, ...own, ...pins };
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const field = issue.path.join(".");
  if (issue.code === "unrecognized_keys") {
    const known = Object.keys(field ? boardFile.shape.pins.shape : boardFile.shape);
    return `unknown key ${issue.keys.map(quote).join(", ")} (use ${known.join(", ")})`;
  }
  if (issue.input === undefined) return `${field} is missing`;
  return issue.message.startsWith("must") ? `${field} ${issue.message}` : `${field}: ${issue.message}`;
}

function wiringProblems(board: z.infer<typeof boardFile>): string[] {
  const signals = Object.entries(board.pins);
  return signals.flatMap(([signal, number], index) => {
    const twin = signals.slice(0, index).find(([, other]) => other === number);
    if (twin) return [`pins.${twin[0]} and pins.${signal} are both D${number}`];
    const holder = board.reservedPins[`D${number}`];
    const objection = chipObjection(board.chip, number, signal !== "busy") ?? (holder && `is used by ${holder}`);
    return objection ? [`pins.${signal}: D${number} ${objection}`] : [];
  });
}

/** Loads a built-in board by name, or the user's own board file by path, and checks its wiring. */
export function loadBoard(nameOrPath: string): Board {
  const path = builtInPath(nameOrPath) ?? nameOrPath;
  if (!existsSync(path)) {
    throw new UsageError(
      `unknown board ${quote(nameOrPath)}: choose one of ${boardIds().join(", ")}, or give the path of a board file`,
    );
  }
  const parsed = boardFile.safeParse(readFields(path), { reportInput: true });
  const problems = parsed.success ? wiringProblems(parsed.data) : parsed.error.issues.map(describeIssue);
  if (!parsed.success || problems.length > 0) throw new ShelfinkError(`board file ${path}: ${problems.join("; ")}`);
  return { id: basename(path, extname(path)), ...parsed.data };
}
