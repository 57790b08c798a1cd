import { panelId } from "shelfink:target";
import type { Settings } from "../api.js";
import { journal } from "../memory.js";
import type { Tuning } from "../panel/panel.js";

/** What `label.set` was given, and how that differs from the image's own tuning. */
export type StoredSettings = [forPanel: string, given: Settings, tuned: Tuning];

/** Another panel's settings could harm this one, so they count for nothing. */
export function readSettings(): StoredSettings {
  const settings = JSON.parse(journal.saved.savedSettings || "[]") as StoredSettings;
  return settings[0] == panelId ? settings : ([panelId, {}, {}] as StoredSettings);
}
