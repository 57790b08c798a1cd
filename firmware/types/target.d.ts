/** Written by the build for one board and one panel. Being constants, these values are folded into the image. */
declare module "shelfink:target" {
  export const panel: import("../panel/panel.js").PanelRatings;
  export const wiring: import("../panel/panel.js").Wiring;
  /** The temperature sources, in the order in which they are tried. */
  export const sensors: import("../api.js").SensorName[];
  /** Set only where `sensors` has the source, so that other images leave its code out. */
  export const lm75: import("../panel/panel.js").Lm75Wiring | undefined;
  export const hasLm75: boolean;
  export const hasPanelLm75: boolean;
  /** The board file's settings. Only `memory.ts` reads it. */
  export const builtTuning: import("../panel/panel.js").Tuning;
  export const panelId: string;
  export const buttonLine: import("../panel/panel.js").Line | undefined;
  export const ledLine: import("../panel/panel.js").Line | undefined;
  export const batteryDivider: { dividerPin: number; fullScaleMillivolts: number } | undefined;
  /** Where the board file gives none, it follows the panel's least supply. */
  export const emptyMillivolts: number | undefined;
  export const upkeepHour: number;
  export const advertMs: number;
  export const sleepClearsRam: boolean;
  /** Whether software SPI is slow enough for a read. */
  export const readsNatively: boolean;
  /** Whether `setWatch` pulls its pin up, whatever the pin's mode was. */
  export const watchPullsUp: boolean;
  /** Whether a watch may fire though the line has not moved. */
  export const hasFalseEdges: boolean;
  /** In one write. */
  export const mostSpiBytes: number;
  /** Whether an nRF52 turns its UART off while no adapter is plugged in. */
  export const followsAdapter: boolean;
  export const hasSha256: boolean;
  /** Which radio takes frames, if any. */
  export const hasBluetooth: boolean;
  export const hasWifi: boolean;
  export const visitSeconds: number;
  /** 0 is for ever. */
  export const awakeSeconds: number;
  /** Names the board and the panel, for `label.help()`. */
  export const title: string;
}

declare module "shelfink:fonts" {
  export const fontFiles: import("../layout/display-list.js").ByRole<string>;
}

/** The driver for the panel's controller, which the build chooses. */
declare module "shelfink:driver" {
  export const driver: import("../panel/panel.js").Driver;
}

/** The code for the board's chip. */
declare module "shelfink:platform" {
  /** In °C, if there is a reading. */
  export function readChipTemperature(): number | undefined;
  /** NaN where it cannot be measured. */
  export function readBatteryMillivolts(): number;
  /** Where `Flash` has the bytes of a Storage file. */
  export function flashAddressOf(file: string): number;
  export function isColdStart(): boolean;
  export function startChip(): void;
  /** Turns off each way in which a radio would offer the REPL. */
  export function closeRadio(): void;
  /** Comes before its pins are given to anything else. */
  export function stopHardwareSpi(): void;
  export function stayAwake(seconds?: number): void;
  /** Nothing is due for this long. It may not return. */
  export function sleepFor(seconds: number): void;
}

/** The entry of the diagnostics' file, which the board file's `benchCalls` chooses. */
declare module "shelfink:diagnostics" {
  const calls: import("../api.js").Diagnostics;
  export = calls;
}

/** What the diagnostics alone need of the board. Functions take less RAM than their results. */
declare module "shelfink:diagnostics-target" {
  export function boardSettings(): import("../api.js").Settings;
  export function unturnedPanel(): import("../panel/panel.js").Panel;
  export const refreshTimeoutMs: number;
}

declare module "shelfink:probe" {
  export const probe: import("../diagnostics/probe.js").Probe;
}

declare module "shelfink:setting-rules" {
  export function createRules(): import("../settings/rules.js").ControllerRules;
}

/** The layout for the panel's size as `standard`, and the user's own by name. */
declare module "shelfink:layouts" {
  export const layouts: import("../layout/sheet.js").NamedLayout[];
}
