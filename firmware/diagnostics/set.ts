import { boardSettings, unturnedPanel } from "shelfink:diagnostics-target";
import { createRules } from "shelfink:setting-rules";
import type { Settings } from "../api.js";
import { setAlarm } from "../queue.js";
import { tuning } from "../memory.js";
import type { Tuning } from "../panel/panel.js";
import { tune } from "../settings/tune.js";
import { HOLD_SECONDS } from "../state/glass.js";
import { readSettings } from "../state/settings.js";
import { takeOverGlass } from "./job.js";

type Entries = Record<string, unknown>;

/** Adds to the settings that the label has stored, or with "board" forgets them. Returns all that are given. */
export function set(changes?: Settings | "board"): Settings {
  if (changes !== undefined && changes != "board" && (typeof changes != "object" || Array.isArray(changes))) {
    throw new Error('give the settings as an object, such as {rotation: 90}, or "board"');
  }
  const stored = readSettings();
  const given = (changes == "board" ? {} : stored[1]) as Entries;
  // JSON has no `undefined`, which asks for the default, so that is stored as null.
  for (const name of Object.keys(given)) given[name] = given[name] ?? undefined;
  if (changes != "board") Object.assign(given, changes || {});
  const settings = Object.assign(boardSettings(), given);
  if (!changes) return settings;
  const tuned = tune(unturnedPanel(), settings, createRules()) as unknown as Entries;
  const built = tune(unturnedPanel(), boardSettings(), createRules()) as unknown as Entries;
  // Only what differs is stored, so that the rest follows the board file of a later image.
  const differences: Entries = {};
  for (const name of Object.keys(tuned)) {
    if (JSON.stringify(tuned[name]) != JSON.stringify(built[name])) differences[name] = tuned[name] || 0;
  }
  for (const name of Object.keys(given)) given[name] = given[name] ?? null;
  takeOverGlass({ savedSettings: JSON.stringify([stored[0], given, differences]) });
  // What is off is left out, since each property takes RAM for as long as the label runs.
  for (const name of Object.keys(tuned) as (keyof Tuning)[]) {
    if (tuned[name] || name in tuning) tuning[name] = tuned[name] as never;
  }
  setAlarm(HOLD_SECONDS);
  return settings;
}
