// The chip's clock, sensors, watchdog, registers, flash map and sleep.
import { ask, send } from "./pipes.js";

global.getTime = (): unknown => ask("getTime", []);
E.getTemperature = (): unknown => ask("getTemperature", []);
global.setTime = (seconds: number): void => send("setTime", [seconds]);
E.getAnalogVRef = (): unknown => ask("getAnalogVRef", []);
E.enableWatchdog = (seconds: number): void => send("enableWatchdog", [seconds]);
E.reboot = (): unknown => ask("reboot", []);
E.memoryArea = (address: number): number => address;
E.getAddressOf = (bytes: unknown): unknown => ask("mappedAddress", [typeof bytes == "number" ? bytes : null]);
global.peek32 = (address: number): unknown => ask("peek32", [address]);
global.poke32 = (address: number, value: number): void => send("poke32", [address, value]);
// Espruino keeps its own Serial1 whatever is assigned to that name.
Serial1.setup = (_baud: number, pins: Record<string, number>): void => send("startUart", [pins.tx, pins.rx]);
Serial1.unsetup = (): void => send("stopUart", []);
global.ESP32 = {
  getState: (): object => ({ BLE: true, Wifi: true }),
  getWakeupCause: (): unknown => ask("getWakeupCause", []),
  deepSleep: (microseconds: number): unknown => ask("deepSleep", [microseconds]),
};
