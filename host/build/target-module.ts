import type { Plugin } from "rollup";
import type { Line, Panel, Wiring } from "../../firmware/panel/panel.js";
import { ownPath } from "../files.js";
import { fontFilesFor } from "../fonts/font-sets.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";

/** The name under which source maps list the module. */
export const TARGET_MODULE = "shelfink-target";

function wiringOf({ pins, invertedPins, resetPulseMs }: Board): Wiring {
  const line = (pin: number): Line => ({ pin, inverted: Number(invertedPins.includes(pin)) });
  return {
    chipSelect: line(pins.cs),
    dataCommand: line(pins.dc),
    resetLine: line(pins.rst),
    busyLine: line(pins.busy),
    // The SPI peripheral drives these itself, so Espruino's inversion does not reach them.
    clockPin: pins.sck,
    dataPin: pins.mosi,
    resetPulseMs,
  };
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

function moduleSource(board: Board, data: PanelData): string {
  const { sources, gates, quarterTurns, hasRed, refreshTimeoutMs } = data;
  const panel: Panel = { sources, gates, quarterTurns, hasRed, refreshTimeoutMs };
  const title = `shelfink on ${board.id.replace(/[^ -~]/g, "?")} with ${data.id}`;
  return [
    `export const panel = ${JSON.stringify(panel)};`,
    `export const wiring = ${JSON.stringify(wiringOf(board))};`,
    `export const title = ${JSON.stringify(title)};`,
    ...fontDeclarations(panel),
  ].join("\n");
}

/** Gives the firmware its board, panel, driver and fonts, so that the image holds no others. */
export function targetModule(board: Board, panel: PanelData): Plugin {
  const id = ownPath("firmware", TARGET_MODULE);
  const modules = new Map([
    ["shelfink:target", id],
    ["shelfink:driver", ownPath("firmware", "panel", `${panel.controller}.ts`)],
  ]);
  return {
    name: "shelfink-target",
    resolveId: (source: string): string | undefined => modules.get(source),
    load: (loaded: string): string | null => (loaded === id ? moduleSource(board, panel) : null),
  };
}
