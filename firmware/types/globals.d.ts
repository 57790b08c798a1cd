// The Espruino globals that the firmware uses. The minifier keeps every name declared here.

declare const global: { label: import("../api.js").Label };
declare const E: import("./natives.js").Utilities;
declare const Graphics: import("./natives.js").GraphicsFactory;

declare const SPI1: {
  setup(options: { sck: number; mosi: number; baud: number; mode: number }): void;
  write(bytes: number | Uint8Array): void;
};

declare function atob(base64: string): string;
declare function print(text: string): void;

declare function digitalRead(pin: number): number;
declare function digitalWrite(pin: number, level: number): void;
declare function pinMode(pin: number, mode: "input"): void;

declare function setTimeout(callback: () => void, milliseconds: number): number;
declare function clearTimeout(timer: number): void;
declare function setWatch(callback: () => void, pin: number, options: { repeat: boolean; edge: "both" }): number;
/** Throws if the watch has already ended. */
declare function clearWatch(watch: number): void;
