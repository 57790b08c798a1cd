// The keys of a board file, and what each may hold.
import { z } from "zod";
import type { Settings } from "../../firmware/api.js";
import { SETTING_NAMES } from "../../firmware/settings/tune.js";
import { quote } from "../errors.js";
import { CHIP_NAMES } from "./chips.js";

const BOARD_FORMAT_VERSION = 1;

const NOT_A_PIN = 'must be a pin such as "D14"';
const pinName = z.string(NOT_A_PIN).regex(/^D(0|[1-9]\d?)$/, NOT_A_PIN);
const pin = pinName.transform((name) => Number(name.slice(1)));

export const SENSOR_NAMES = ["panel", "panel-lm75", "lm75", "mcu"] as const;

/** The lines that an ESP32's deep sleep lets go of, and that matter then. */
export const RESTING_LINES = ["rst", "cs", "power"] as const;

const restingLine = z.enum(RESTING_LINES, `must be one of ${RESTING_LINES.join(", ")}`);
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

export const settingNames = SETTING_NAMES.split(", ") as (keyof Settings)[];
// What a setting may be depends on the panel, so the build checks them, with the label's own code.
const settings = Object.fromEntries(settingNames.map((name) => [name, z.unknown().optional()])) as unknown as {
  [Name in keyof Settings]-?: z.ZodOptional<z.ZodType<NonNullable<Settings[Name]>>>;
};

export const boardFile = z.strictObject({
  version: z.literal(BOARD_FORMAT_VERSION, `must be ${BOARD_FORMAT_VERSION}, the only format that this release reads`),
  description: z.string().optional(),
  chip: z.enum(CHIP_NAMES, `must be one of ${CHIP_NAMES.join(", ")}`),
  storageBytes: z.int().positive(),
  pins: panelPins,
  invertedPins: z.array(pin).default([]),
  reservedPins: z.record(pinName, z.string()).default({}),
  restResistors: z.array(restingLine, 'must be a list such as ["rst", "cs"]').default([]),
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
  serialStaysOn: flag,
  visitSeconds: whole(60, 2147).default(900),
  benchCalls: z.enum(["all", "basic", "set"], 'must be "all", "basic" or "set"').default("all"),
  sensor: z.preprocess((value) => [value ?? "panel"].flat(), z.array(sensorName).min(1, "must name a sensor")),
  lm75: lm75Wiring.optional(),
  ...settings,
  resetPulseMs: z.int().min(1).max(1000).default(2),
});

export type BoardFile = z.infer<typeof boardFile>;

export function describeIssue(issue: z.core.$ZodIssue): string {
  const field = issue.path.filter((part) => issue.path[0] !== "sensor" || part === "sensor").join(".");
  if (issue.code === "unrecognized_keys") {
    const known = Object.keys((field === "pins" ? panelPins : field ? lm75Wiring : boardFile).shape);
    return `unknown key ${issue.keys.map(quote).join(", ")} (use ${known.join(", ")})`;
  }
  if (issue.input === undefined) return `${field} is missing`;
  return issue.message.startsWith("must") ? `${field} ${issue.message}` : `${field}: ${issue.message}`;
}
