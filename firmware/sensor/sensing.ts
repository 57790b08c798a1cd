import { driver } from "shelfink:driver";
import { readChipTemperature } from "shelfink:platform";
import { hasLm75, sensors } from "shelfink:target";
import type { Status } from "../api.js";
import type { Step } from "../panel/panel.js";
import { readLm75 } from "./lm75.js";

/** Tries the sources from `index` on until one gives a temperature, and notes each that does not. */
export function sense(status: Status, index: number): Step[] | void {
  const sensor = sensors[index];
  if (!sensor) {
    status.notes.push("the panel picks its own waveform, and its temperature range is not checked");
    return;
  }
  let steps: Step[] = [];
  if (sensor == "mcu") status.celsius = readChipTemperature();
  else if (hasLm75 && sensor == "lm75") steps = readLm75(status);
  else if (status.readBack) steps = driver.readTemperature(status, sensor != "panel");
  steps.push((): Step[] | void => {
    if (status.celsius !== undefined) status.sensor = sensor;
    else {
      const cause = sensor.includes("panel") && !status.readBack ? "SDA cannot be read" : "the sensor does not answer";
      const next = sensors[index + 1];
      status.notes.push(`no temperature from ${sensor}: ${cause}${next ? "; falling back to " + next : ""}`);
      return sense(status, index + 1);
    }
  });
  return steps;
}
