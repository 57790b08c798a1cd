import { existsSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { z } from "zod";
import type { Settings } from "../../firmware/api.js";
import { SETTING_NAMES } from "../../firmware/settings/tune.js";
import { messageOf, quote, ShelfinkError, UsageError } from "../errors.js";
import { dataFileNames, decodeText, ownPath, readUserFile } from "../files.js";
import { CHIP_NAMES, chipObjection } from "./chips.js";

const BOARD_FOLDER = ownPath("boards");
const BOARD_FORMAT_VERSION = 1;
const MAX_BOARD_FILE_BYTES = 64 * 1024;

const INPUTS = ["pins.busy", "pins.button", "pins.battery"];
const FIRST_ADC_PIN = 32;

const NOT_A_PIN = 'must be a pin such as "D14"';
const pinName = z.string(NOT_A_PIN).regex(/^D(0|[1-9]\d?)$/, NOT_A_PIN);
const pin = pinName.transform((name) => Number(name.slice(1)));

export const SENSOR_NAMES = ["panel", "panel-lm75", "lm75", "mcu"] as const;

const sensorName = z.enum(SENSOR_NAMES, `must be one of ${SENSOR_NAMES.join(", ")}`);
const NOT_AN_ADDRESS = "must be from 72 to 79, which is 0x48 to 0x4F";
const lm75Wiring = z.strictObject({
  scl: pin,
  sda: pin,
  address: z.int(NOT_AN_ADDRESS).min(0x48, NOT_AN_ADDRESS).max(0x4f, NOT_AN_ADDRESS).default(0x48),
});
const panelPins = z.strictObject({
  cs: pin,
  dc: pin.nullish(),
  rst: pin,
  busy: pin,
  sck: pin,
  mosi: pin,
  bs: pin.nullish(),
  power: pin.nullish(),
  button: pin.nullish(),
  led: pin.nullish(),
  battery: pin.nullish(),
});

const flag = z.boolean("must be true or false").default(false);

function whole(least: number, most: number): z.ZodInt {
  const message = `must be a whole number from ${least} to ${most}`;
  return z.int(message).min(least, message).max(most, message);
}

const settingNames = SETTING_NAMES.split(", ") as (keyof Settings)[];
// What a setting may be depends on the panel, so the build checks them, with the label's own code.
const settings = Object.fromEntries(settingNames.map((name) => [name, z.unknown().optional()])) as unknown as {
  [Name in keyof Settings]-?: z.ZodOptional<z.ZodType<NonNullable<Settings[Name]>>>;
};

const boardFile = z.strictObject({
  version: z.literal(BOARD_FORMAT_VERSION, `must be ${BOARD_FORMAT_VERSION}, the only format that this release reads`),
  description: z.string().optional(),
  chip: z.enum(CHIP_NAMES, `must be one of ${CHIP_NAMES.join(", ")}`),
  storageBytes: z.int().positive(),
  pins: panelPins,
  invertedPins: z.array(pin).default([]),
  reservedPins: z.record(pinName, z.string()).default({}),
  spiWires: z.literal([3, 4], "must be 3 or 4").default(4),
  powerActiveLow: flag,
  buttonActiveLow: flag,
  ledActiveLow: flag,
  batteryFullScaleMillivolts: whole(1000, 30000).optional(),
  emptyBatteryMillivolts: whole(0, 30000).optional(),
  upkeepHour: whole(0, 23).default(3),
  advertMs: whole(20, 10000).default(8000),
  awakeSeconds: whole(0, 86400)
    .refine((seconds) => seconds === 0 || seconds >= 30, "must be 0, for never, or at least 30")
    .default(120),
  sha256: flag.default(true),
  wireOnly: flag,
  visitSeconds: whole(60, 2147).default(900),
  benchCalls: z.enum(["all", "basic", "set"], 'must be "all", "basic" or "set"').default("all"),
  sensor: z.preprocess((value) => [value ?? "panel"].flat(), z.array(sensorName).min(1, "must name a sensor")),
  lm75: lm75Wiring.optional(),
  ...settings,
  resetPulseMs: z.int().min(1).max(1000).default(10),
});

export type Board = z.infer<typeof boardFile> & { id: string };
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

function describeIssue(issue: z.core.$ZodIssue): string {
  const field = issue.path.filter((part) => issue.path[0] !== "sensor" || part === "sensor").join(".");
  if (issue.code === "unrecognized_keys") {
    const known = Object.keys((field === "pins" ? panelPins : field ? lm75Wiring : boardFile).shape);
    return `unknown key ${issue.keys.map(quote).join(", ")} (use ${known.join(", ")})`;
  }
  if (issue.input === undefined) return `${field} is missing`;
  return issue.message.startsWith("must") ? `${field} ${issue.message}` : `${field}: ${issue.message}`;
}

function wiringProblems(board: z.infer<typeof boardFile>): string[] {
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
