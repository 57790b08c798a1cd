import { WIFI_FILE, WIFI_OFF } from "../build.js";

/** `flash` and the loader write the file, unless the user has saved one. */
export function startsWithWifiOff(): boolean {
  return require("Storage").read(WIFI_FILE) == WIFI_OFF;
}

export function turnWifiOff(): void {
  const wifi = require("Wifi");
  wifi.removeAllListeners("disconnected");
  wifi.stopAP();
  wifi.disconnect();
  // That leaves the station on, and only the saved settings can end it.
  if (startsWithWifiOff()) wifi.restore();
}
