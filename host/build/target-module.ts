import type { Plugin } from "rollup";
import type { SensorName } from "../../firmware/api.js";
import {
  INVERTED,
  type Line,
  type Lm75Wiring,
  type Panel,
  type PanelRatings,
  type Tuning,
  type Wiring,
} from "../../firmware/panel/panel.js";
import { createRules as ek79686 } from "../../firmware/settings/ek79686.js";
import { createRules as ssd1680 } from "../../firmware/settings/ssd1680.js";
import { tune } from "../../firmware/settings/tune.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { ownPath } from "../files.js";
import { fontFilesFor } from "../fonts/font-sets.js";
import { linkOf, settingsOf, type Board } from "../target/boards.js";
import { mostSpiBytes } from "../target/chips.js";
import type { PanelData } from "../target/panels.js";
import { diagnosticsEntry } from "./diagnostics-file.js";

/** The name under which source maps list the module. */
export const TARGET_MODULE = "shelfink-target";

function lineOf({ invertedPins }: Board, pin?: number | null, isActiveLow: boolean = false): Line | undefined {
  return typeof pin === "number" ? pin + (invertedPins.includes(pin) === isActiveLow ? 0 : INVERTED) : undefined;
}

function wiringOf(board: Board): Wiring {
  const { pins, spiWires, powerActiveLow } = board;
  const line = (pin: number): Line => lineOf(board, pin)!;
  return {
    chipSelect: line(pins.cs),
    dataCommand: lineOf(board, pins.dc),
    resetLine: line(pins.rst),
    busyLine: line(pins.busy),
    clockLine: line(pins.sck),
    dataLine: line(pins.mosi),
    busSelect: lineOf(board, pins.bs),
    powerLine: lineOf(board, pins.power, powerActiveLow),
    isThreeWire: spiWires === 3,
  };
}

function powerOf(board: Board): Record<string, unknown> {
  const { pins, upkeepHour, advertMs, awakeSeconds, batteryFullScaleMillivolts: fullScaleMillivolts } = board;
  return {
    buttonLine: lineOf(board, pins.button, board.buttonActiveLow),
    ledLine: lineOf(board, pins.led, board.ledActiveLow),
    batteryDivider: typeof pins.battery === "number" ? { dividerPin: pins.battery, fullScaleMillivolts } : undefined,
    emptyMillivolts: board.emptyBatteryMillivolts,
    upkeepHour,
    advertMs,
    awakeSeconds,
  };
}

/** The chosen sources, then the fallbacks. The ESP32's own sensor reads tens of degrees high, so it must be chosen. */
function sensorsOf({ sensor, chip }: Board): SensorName[] {
  return [...new Set<SensorName>([...sensor, "panel", ...(chip === "esp32" ? [] : (["mcu"] as const))])];
}

function tuningOf(board: Board, panel: PanelData): Tuning {
  try {
    const tuning = tune(panel, settingsOf(board), { ssd1680, ek79686 }[panel.controller]());
    // What is off is left out, since each property takes RAM for as long as the label runs.
    const kept = Object.entries(tuning).filter(([name, value]) => value || name === "quarterTurns");
    return Object.fromEntries(kept) as unknown as Tuning;
  } catch (error) {
    throw new ShelfinkError(`${board.id} with ${panel.id}: ${messageOf(error)}`);
  }
}

/** Unlike JSON, it keeps `undefined` properties, without which the minifier cannot tell that they are. */
function literal(value: unknown): string {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return JSON.stringify(value) ?? "undefined";
  const properties = Object.entries(value).map(([name, inner]) => `${name}: ${literal(inner)}`);
  return `{ ${properties.join(", ")} }`;
}

function declarations(values: Record<string, unknown>): string[] {
  return Object.entries(values).map(([name, value]) => `export const ${name} = ${literal(value)};`);
}

/** The pretokeniser turns `atob("…")` into raw bytes, which Espruino reads in place from flash. */
function fontDeclarations(panel: Panel): string[] {
  const roles = Object.entries(fontFilesFor(panel));
  const files = [...new Set(roles.map(([, file]) => file))];
  return [
    ...files.map((file, index) => `const font${index} = atob("${Buffer.from(file, "latin1").toString("base64")}");`),
    `export const fontFiles = { ${roles.map(([role, file]) => `${role}: font${files.indexOf(file)}`).join(", ")} };`,
  ];
}

function targetSource(board: Board, data: PanelData): string[] {
  const { sources, gates, hasRed, refreshTimeoutMs, minCelsius, maxCelsius } = data;
  const panel: PanelRatings = { sources, gates, hasRed, refreshTimeoutMs, minCelsius, maxCelsius };
  const sensors = sensorsOf(board);
  const lm75: Lm75Wiring | undefined = sensors.includes("lm75")
    ? { clockPin: board.lm75!.scl, dataPin: board.lm75!.sda, busAddress: board.lm75!.address }
    : undefined;
  return [
    ...declarations({
      panel,
      wiring: wiringOf(board),
      sensors,
      lm75,
      hasLm75: lm75 !== undefined,
      hasPanelLm75: sensors.includes("panel-lm75"),
      ...powerOf(board),
      sleepClearsRam: board.chip === "esp32",
      readsNatively: board.chip !== "esp32",
      watchPullsUp: board.chip === "esp32",
      hasFalseEdges: board.chip === "esp32",
      mostSpiBytes: mostSpiBytes(board.chip),
      followsAdapter: !board.serialStaysOn,
      hasSha256: board.sha256,
      hasBluetooth: linkOf(board) === "bluetooth",
      hasWifi: linkOf(board) === "wifi",
      visitSeconds: board.visitSeconds,
      panelId: data.id,
      title: `shelfink on ${board.id.replace(/[^ -~]/g, "?")} with ${data.id}`,
      builtTuning: tuningOf(board, data),
    }),
  ];
}

function diagnosticsTargetSource(
  board: Board,
  { sources, gates, quarterTurns, hasRed, refreshTimeoutMs }: PanelData,
): string[] {
  const unturnedPanel: Panel = { sources, gates, quarterTurns, hasRed };
  return [
    `export const boardSettings = () => (${literal(settingsOf(board))});`,
    `export const unturnedPanel = () => (${literal(unturnedPanel)});`,
    ...declarations({ refreshTimeoutMs }),
  ];
}

/** Gives the firmware its board, chip, panel, driver and fonts, so that the image holds no others. */
export function targetModule(board: Board, panel: PanelData): Plugin {
  const target = ownPath("firmware", TARGET_MODULE);
  const diagnosticsTarget = ownPath("firmware", "diagnostics", TARGET_MODULE);
  const fonts = ownPath("firmware", "raster", "shelfink-fonts");
  const driver = ownPath("firmware", "panel", "shelfink-driver");
  const sources = new Map([
    // Rollup turns each use of a namespace into a use of its member, so no object is left to take RAM.
    [driver, `export * as driver from ${JSON.stringify(ownPath("firmware", "panel", `${panel.controller}.ts`))};`],
    [target, targetSource(board, panel).join("\n")],
    [fonts, fontDeclarations(panel).join("\n")],
    [diagnosticsTarget, diagnosticsTargetSource(board, panel).join("\n")],
  ]);
  const modules = new Map([
    ["shelfink:target", target],
    ["shelfink:driver", driver],
    ["shelfink:fonts", fonts],
    ["shelfink:diagnostics", diagnosticsEntry(board)],
    ["shelfink:platform", ownPath("firmware", "platform", board.chip === "esp32" ? "esp32.ts" : "nrf52.ts")],
    ["shelfink:setting-rules", ownPath("firmware", "settings", `${panel.controller}.ts`)],
    ["shelfink:diagnostics-target", diagnosticsTarget],
    ["shelfink:probe", ownPath("firmware", "diagnostics", `${panel.controller}.ts`)],
  ]);
  return {
    name: "shelfink-target",
    resolveId: (source: string): string | undefined => modules.get(source),
    load: (id: string): string | undefined => sources.get(id),
  };
}
