import { awakeSeconds, batteryDivider } from "shelfink:target";
import { setAlarm } from "../queue.js";
import { startsWithWifiOff, turnWifiOff } from "./esp32-wifi.js";

/** What chips without the sensor give. */
const NO_READING = 128;
const STORAGE_ADDRESS = 0x320000;
const WOKEN_BY_TIMER = 4;
/** Espruino takes the microseconds as a 32-bit integer. */
const LONGEST_SLEEP_SECONDS = 2147;
/** Long enough for the LED to flash to its end. */
const LEAST_AWAKE_SECONDS = 30;
const MOST_AWAKE_SECONDS = 86400;

const repl: { openSeconds: number; timer?: number } = {
  openSeconds: awakeSeconds || LEAST_AWAKE_SECONDS,
};

export function readChipTemperature(): number | undefined {
  // Espruino passes on the chip's own value, which is in °F.
  const fahrenheit = E.getTemperature();
  return fahrenheit == NO_READING ? undefined : Math.round(((fahrenheit - 32) * 5) / 9);
}

export function readBatteryMillivolts(): number {
  return batteryDivider ? Math.round(batteryDivider.fullScaleMillivolts * analogRead(batteryDivider.dividerPin)) : NaN;
}

/** Storage is read through a window elsewhere in the address space. `memoryArea` shows where. */
export function flashAddressOf(file: string): number {
  return STORAGE_ADDRESS + E.getAddressOf(file, true) - E.getAddressOf(E.memoryArea(STORAGE_ADDRESS, 1), true);
}

/** Any start but the end of a deep sleep. */
export function isColdStart(): boolean {
  return ESP32.getWakeupCause() != WOKEN_BY_TIMER;
}

/** Keeps the REPL open for a while from now. `seconds` replaces that while, until the next deep sleep. */
export function stayAwake(seconds?: number): void {
  if (seconds !== undefined) {
    if (!(seconds >= LEAST_AWAKE_SECONDS && seconds <= MOST_AWAKE_SECONDS)) {
      throw new Error(`give from ${LEAST_AWAKE_SECONDS} to ${MOST_AWAKE_SECONDS} seconds`);
    }
    repl.openSeconds = seconds;
  }
  if (repl.timer) clearTimeout(repl.timer);
  repl.timer = setTimeout((): void => {
    repl.timer = 0;
    setAlarm(0);
  }, 1000 * repl.openSeconds);
}

/** Its peripheral draws nothing between writes, and lets go of a pin at any time. */
export function stopHardwareSpi(): void {}

export function startChip(): void {
  if (isColdStart()) stayAwake();
}

/** Espruino offers its REPL over Bluetooth, and by Telnet on any network, its own open access point included. */
export function closeRadio(): void {
  const radios = ESP32.getState();
  if (radios.Wifi) {
    // Espruino starts Wi-Fi just after the boot code: as it is left here, or else as the saved settings say.
    require("Wifi").stopAP();
    if (!startsWithWifiOff()) setTimeout(turnWifiOff, 0);
  }
  if (radios.BLE) {
    NRF.setServices({}, { uart: false });
    NRF.sleep();
  }
  if (process.env.MODULES.includes("TelnetServer")) require("TelnetServer").setOptions({ mode: "off" });
}

/** Waking is a reboot, which finds what is due from the stored state and the clock. */
export function sleepFor(seconds: number): void {
  if (awakeSeconds && !repl.timer) ESP32.deepSleep(1e6 * Math.min(seconds, LONGEST_SLEEP_SECONDS));
}
