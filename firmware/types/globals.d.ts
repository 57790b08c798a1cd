// The Espruino globals that the firmware uses. The minifier keeps every name declared here.

declare const global: { label: import("../api.js").Label };
declare const E: import("./natives.js").Utilities & {
  CRC32(bytes: string): number;
  enableWatchdog(seconds: number): void;
  getAddressOf(bytes: string, ofData: true): number;
  /** The nRF52's own supply, in volts. */
  getAnalogVRef(): number;
  getTemperature(): number;
  memoryArea(address: number, length: number): string;
  reboot(): void;
  /** It passes over a flag that the release lacks. */
  setFlags(flags: { onErrorSave: boolean }): void;
  /** Joins two strings in one piece of RAM. */
  toFlatString(first: string, second: string): string;
  /** Joins bytes. A number gives its lowest. */
  // eslint-disable-next-line no-restricted-syntax -- Only its type has a rest parameter.
  toString(...parts: (number | number[] | string | ArrayBuffer)[]): string;
};
interface Characteristic {
  readable?: boolean;
  writable?: boolean;
  maxLen?: number;
  value?: string;
  onWrite?(event: { data?: ArrayBuffer }): void;
}
/** By the UUID of the service, and then of the characteristic. */
type Services = Record<string, Record<string, Characteristic>>;
declare const NRF: {
  disconnect(): void;
  on(event: "connect", listener: (address: object) => void): void;
  setAdvertising(bytes: ArrayBuffer, options: { interval: number }): void;
  setServices(services: Services, options: { uart: false }): void;
  /** Stops advertising, and ends any connection. */
  sleep(): void;
  updateServices(services: Services): void;
};
declare const ESP32: {
  deepSleep(microseconds: number): void;
  getState(): { BLE: boolean; Wifi: boolean };
  getWakeupCause(): number;
};
declare const process: {
  env: { MODULES: string };
  /** Collects garbage before it counts. */
  memory(this: void): { usage: number; stackFree?: number };
};
declare const Graphics: import("./natives.js").GraphicsFactory;

interface SpiPort {
  setup(options: { sck: number; mosi: number; miso?: number; mode: number; baud?: number }): void;
  write(bytes: number | Uint8Array): void;
  /** Returns the byte that came in meanwhile. Writes 0 to the pin before it, and 1 after. */
  send(byte: number, chipSelect?: number): number;
}
declare const SPI1: SpiPort;
/** In software, on any pins. */
declare const SPI: new () => SpiPort;

/** In software. It takes no notice of a missing acknowledgement. */
declare const I2C: new () => {
  setup(options: { scl: number; sda: number }): void;
  writeTo(address: number, bytes: number[]): void;
  readFrom(address: number, count: number): Uint8Array;
};

declare function require(name: "Storage"): {
  erase(name: string): void;
  /** Without a compaction. */
  getFree(): number;
  /** The string stays in flash. */
  read(name: string): string | undefined;
  write(name: string, bytes: string, offset: 0, fileBytes: number): void;
};
declare function require(name: "Flash"): {
  erasePage(address: number): void;
  write(bytes: string, address: number): void;
};
declare function require(name: "crypto"): { SHA256(bytes: string | (string | ArrayBuffer)[]): ArrayBuffer };
declare function require(name: "TelnetServer"): { setOptions(options: { mode: "off" }): void };
declare function require(name: "Wifi"): {
  /** It tries once. A failure comes as `disconnected`; only builds after 2v29 also give it to `done`. */
  connect(ssid: string, options: { password: string }, done: (problem: string | null) => void): void;
  disconnect(): void;
  on(event: "disconnected", listener: (details: { msg: string }) => void): void;
  removeAllListeners(event: "disconnected"): void;
  restore(): void;
  stopAP(): void;
};
interface Socket {
  end(): void;
  on(event: "data" | "error" | "close", listener: (value: never) => void): void;
  /** Throws once it is closed. */
  write(bytes: string): void;
}
declare function require(name: "net"): { connect(to: { host: string; port: number }, onOpen: () => void): Socket };

/** Only the build calls it, for `loadFrom`. */
declare function eval(code: string): unknown;
declare function atob(base64: string): string;
declare function print(text: string): void;

/** From 0 to 1. */
declare function analogRead(pin: number): number;
/** Returns at once. A hardware timer ends the pulse. */
declare function digitalPulse(pin: number, level: number, milliseconds: number): void;
declare function digitalRead(pin: number): number;
declare function digitalWrite(pin: number, level: number): void;
declare function pinMode(pin: number, mode: "input" | "input_pullup" | "input_pulldown"): void;
/** For each value, sets the pins to its lowest bits, the last pin to bit 0, then pulses `clk` to `clkPol`. */
declare function shiftOut(pins: number[], options: { clk: number; clkPol: boolean }, values: Uint8Array): void;

declare const Serial1: { setup(baud: number, pins: { tx: number; rx: number }): void; unsetup(): void };
declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;

/** In seconds. */
declare function getTime(): number;
declare function setTime(seconds: number): void;
declare function setTimeout(callback: () => void, milliseconds: number): number;
declare function setInterval<A, B>(callback: (a: A, b: B) => void, milliseconds: number, a: A, b: B): number;
declare function clearTimeout(timer: number): void;
declare function setWatch(callback: () => void, pin: number, options: { repeat: boolean; edge: "both" }): number;
/** Throws if the watch has already ended. */
declare function clearWatch(watch: number): void;
