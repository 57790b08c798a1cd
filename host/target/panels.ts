import { existsSync } from "node:fs";
import { basename, extname } from "node:path";
import { z } from "zod";
import { quarterTurnsOf } from "../../firmware/settings/tune.js";
import { messageOf, quote, ShelfinkError, UsageError } from "../errors.js";
import { dataFileNames, ownPath } from "../files.js";
import { builtInPath, readDataFile } from "./data-files.js";

const PANEL_FOLDER = ownPath("firmware", "panel", "data");
const PANEL_FORMAT_VERSION = 1;
const MOST_PIXELS = 1023;
/** The driver and the model both take the glass to start at source 8, of 176. */
const SSD1680 = { sources: 168, gates: 296 };
/** Its resolution register lacks the lowest three bits. */
const EK79686_SOURCE_STEP = 8;
/** Both controllers take whole degrees as a signed byte. */
const CELSIUS = { least: -128, most: 127 };
const LEAST_TIMEOUT_MS = 1000;

const panelFile = z.strictObject({
  description: z.string(),
  controller: z.enum(["ssd1680", "ek79686"]),
  sources: z.int().positive().max(MOST_PIXELS),
  gates: z.int().positive().max(MOST_PIXELS),
  quarterTurns: z.int().min(0).max(3),
  hasRed: z.boolean(),
  pitchMillimetres: z.number().positive(),
  refreshTimeoutMs: z.int().positive(),
  minCelsius: z.int(),
  maxCelsius: z.int(),
  /** The datasheet's worst cases, for the energy model. */
  updateMilliampSeconds: z.number().positive(),
  updateMilliamps: z.number().positive(),
  sleepMicroamps: z.number().positive(),
});

/** A panel with its name, as it is kept in a shop's records. */
export const panelSchema = panelFile.extend({ id: z.string() });
export type PanelData = z.infer<typeof panelSchema>;

export function panelIds(): string[] {
  return dataFileNames(PANEL_FOLDER);
}

function refuse(path: string, cause: string): never {
  throw new ShelfinkError(`panel file ${path}: ${cause}`);
}

function readObject(path: string): Record<string, unknown> {
  return readDataFile(path, "panel", `panel file ${path}: it`);
}

/** The user's own fields, over those of the built-in panel that they extend. */
function readOwnFields(path: string, id: string): Record<string, unknown> {
  const { version, extends: baseName, ...own } = readObject(path);
  if (version !== PANEL_FORMAT_VERSION) refuse(path, `version must be ${PANEL_FORMAT_VERSION}, with no quotes`);
  // The name goes into the image, and tells which panel a label's stored settings are for.
  if (!/^[a-z0-9][a-z0-9._-]{0,31}$/.test(id)) refuse(path, "its name must be up to 32 letters, digits and hyphens");
  if (builtInPath(PANEL_FOLDER, id)) refuse(path, `${id} is the name of a built-in panel`);
  if (baseName === undefined) return own;
  const basePath =
    builtInPath(PANEL_FOLDER, baseName) ?? refuse(path, `extends must be one of ${panelIds().join(", ")}`);
  return { ...readObject(basePath), description: `like ${basename(basePath, ".json")}`, ...own };
}

/** Why its controller could not drive a panel. */
function obstacleTo(panel: PanelData): string | undefined {
  const { controller, sources, gates, minCelsius, maxCelsius, refreshTimeoutMs } = panel;
  if (controller === "ssd1680" && (sources > SSD1680.sources || gates > SSD1680.gates))
    return `an ssd1680 takes at most ${SSD1680.sources} sources and ${SSD1680.gates} gates`;
  if (controller === "ek79686" && sources % EK79686_SOURCE_STEP !== 0)
    return `an ek79686 takes sources in steps of ${EK79686_SOURCE_STEP}, and ${sources} is not one`;
  if (refreshTimeoutMs < LEAST_TIMEOUT_MS)
    return `refreshTimeoutMs is in milliseconds, and under ${LEAST_TIMEOUT_MS} it would cut every refresh short`;
  if (minCelsius >= maxCelsius) return `minCelsius, ${minCelsius}, must be under maxCelsius, ${maxCelsius}`;
  if (minCelsius < CELSIUS.least || maxCelsius > CELSIUS.most)
    return `minCelsius and maxCelsius must be from ${CELSIUS.least} to ${CELSIUS.most}`;
}

/** Loads a built-in panel by its part number, in any letter case, or the user's own panel file by path. */
export function loadPanel(nameOrPath: string): PanelData {
  const builtIn = builtInPath(PANEL_FOLDER, nameOrPath);
  const path = builtIn ?? nameOrPath;
  if (!existsSync(path)) {
    throw new UsageError(
      `unknown panel ${quote(nameOrPath)}: choose one of ${panelIds().join(", ")}, or give the path of a panel file`,
    );
  }
  const id = basename(path, extname(path)).toLowerCase();
  const { data, error } = panelFile.safeParse(builtIn ? readObject(path) : readOwnFields(path, id));
  if (error) refuse(path, error.issues.map((issue) => [...issue.path, issue.message].join(": ")).join("; "));
  const panel = { id, ...data };
  const obstacle = obstacleTo(panel);
  return obstacle ? refuse(path, obstacle) : panel;
}

/** A panel whose picture is turned clockwise by `rotation` degrees, as the setting of that name does on a label. */
export function rotatePanel(panel: PanelData, rotation: number = 0): PanelData {
  try {
    return { ...panel, quarterTurns: quarterTurnsOf(panel, rotation) };
  } catch (error) {
    throw new ShelfinkError(messageOf(error));
  }
}
