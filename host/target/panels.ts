import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { quarterTurnsOf } from "../../firmware/settings/tune.js";
import { messageOf, quote, ShelfinkError, UsageError } from "../errors.js";
import { dataFileNames, ownPath } from "../files.js";

const PANEL_FOLDER = ownPath("firmware", "panel", "data");

const panelFile = z.strictObject({
  description: z.string(),
  controller: z.enum(["ssd1680", "ek79686"]),
  sources: z.int().positive(),
  gates: z.int().positive(),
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

export type PanelData = z.infer<typeof panelFile> & { id: string };

export function panelIds(): string[] {
  return dataFileNames(PANEL_FOLDER);
}

/** Loads a panel by its part number, in any letter case. */
export function loadPanel(name: string): PanelData {
  const id = name.toLowerCase();
  if (!panelIds().includes(id)) {
    throw new UsageError(`unknown panel ${quote(name)}: choose one of ${panelIds().join(", ")}`);
  }
  const parsed = panelFile.safeParse(JSON.parse(readFileSync(join(PANEL_FOLDER, `${id}.json`), "utf8")));
  if (!parsed.success) throw new ShelfinkError(`panel file ${id}.json: ${z.prettifyError(parsed.error)}`);
  return { id, ...parsed.data };
}

/** A panel whose picture is turned clockwise by `rotation` degrees, as the setting of that name does on a label. */
export function rotatePanel(panel: PanelData, rotation: number = 0): PanelData {
  try {
    return { ...panel, quarterTurns: quarterTurnsOf(panel, rotation) };
  } catch (error) {
    throw new ShelfinkError(messageOf(error));
  }
}
