import { panel } from "shelfink:target";
import type { Status } from "../api.js";

/** The temperature that picks the waveform. Outside its range a panel may have none, so it gets the nearest. */
export function waveformCelsius(status: Status): number | undefined {
  if (status.celsius === undefined) return;
  return Math.max(panel.minCelsius, Math.min(panel.maxCelsius, status.celsius));
}
