import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { PNG } from "pngjs";
import { describe, expect, inject, onTestFinished } from "vitest";
import writeFileAtomic from "write-file-atomic";
import { buildImage } from "../host/build/image.js";
import { pretokenise } from "../host/build/pretokenise.js";
import { readCatalog } from "../host/catalog/catalog.js";
import { tagOf } from "../host/catalog/tag.js";
import { ownPath, resolveInPackages } from "../host/files.js";
import { toPng } from "../host/picture/picture.js";
import { renderTag } from "../host/picture/render.js";
import { showCommand } from "../host/repl-text.js";
import { findInterpreter } from "../host/simulator/engines/interpreter.js";
import { SimulatedLabel } from "../host/simulator/simulated-label.js";
import { loadBoard } from "../host/target/boards.js";
import { loadPanel, rotatePanel } from "../host/target/panels.js";

export const interpreter = findInterpreter();

export const PANELS = ["e0213a189", "e0213a179", "e0213a216", "e0215a29", "e0583a01"];
export const ONE_PANEL_PER_CONTROLLER = ["e0213a189", "e0583a01"];
export const CJK_FONT = resolveInPackages("@expo-google-fonts/kosugi/Kosugi_400Regular.ttf");
export const SEED = 20261218;

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;
/** 1 March 2027, 12:00 UTC, in seconds. */
export const NOON = Date.UTC(2027, 2, 1, 12) / 1000;

export const CREAM = {
  name: "Crème fraîche épaisse de Normandie 200 g",
  price: "€2.35",
  unitPrice: "€11.75/kg",
  barcode: "2055489060371",
};

/** Declares the tests once for each engine. Those on the real interpreter are skipped where it is absent. */
export function onBothEngines(declare) {
  describe("on Node", () => declare("node"));
  describe.skipIf(!interpreter)("on the real interpreter", () => declare("espruino"));
}

const images = new Map();

/** An nRF52's own Storage holds all the bench calls or a second page of state. Most tests want both. */
const ROOMY = { storageBytes: 49152 };

async function sharedImage(board, panel) {
  const name = createHash("sha256")
    .update(JSON.stringify([board, panel]))
    .digest("hex");
  const path = join(inject("imageFolder"), name);
  if (existsSync(path)) return deserialize(readFileSync(path));
  const image = await buildImage(board, panel);
  mkdirSync(inject("imageFolder"), { recursive: true });
  await writeFileAtomic(path, serialize(image));
  return image;
}

/** `fields` replace those of the board file. */
export function imageOf(panel, fields = {}, board = "mdbt42q") {
  const key = JSON.stringify([board, panel, fields]);
  if (!images.has(key)) images.set(key, sharedImage(loadBoard(board, { ...ROOMY, ...fields }), loadPanel(panel)));
  return images.get(key);
}

/** Builds the firmware with one change to a file, made after the type check. */
export function editedImage(panel, file, pattern, replacement, fields) {
  const edit = {
    name: "edit",
    transform(code, id) {
      if (id !== ownPath("firmware", file)) return null;
      const edited = code.replace(pattern, replacement);
      if (edited === code) throw new Error(`${file} has no ${pattern}`);
      return { code: edited, map: null };
    },
  };
  return buildImage(loadBoard("mdbt42q", { ...ROOMY, ...fields }), loadPanel(panel), [edit]);
}

/** As in a shop: the board's own Storage, and no bench file. */
export async function shopImageOf(panel, fields = {}, board = "mdbt42q") {
  const { storageBytes } = loadBoard(board);
  return { ...(await imageOf(panel, { storageBytes, ...fields }, board)), bench: undefined };
}

export async function boot(image, engine, conditions) {
  const label = await SimulatedLabel.boot(await image, engine, conditions);
  onTestFinished(() => label.close());
  return label;
}

/** Types a line, lets the label come to rest, and returns what it printed meanwhile. */
export async function enter(label, line) {
  const before = label.output.length;
  await label.type(line);
  await label.settle();
  return label.output.slice(before);
}

/** Types a call whose last argument is `done`, and returns the message of its error and its result. */
export async function call(label, name, ...values) {
  const done = "(error, result) => print(JSON.stringify({error: error ? error.message : undefined, result}))";
  const printed = await enter(label, `label.${name}(${[...values.map((value) => JSON.stringify(value)), done]})`);
  expect(label.uncaught).toEqual([]);
  return JSON.parse(printed.at(-1));
}

/** A label whose clock has been set to `NOON`, and that has been given a tag. */
export async function bootShowing(image, engine, tag, options, conditions) {
  const label = await boot(image, engine, conditions);
  await label.type(`label.setTime(${NOON})`);
  expect(await enter(label, showCommand(tag, options))).toEqual(["Tag shown"]);
  return label;
}

/** Lets time pass until so many seconds after `NOON`. */
export function waitUntil(label, seconds) {
  return label.wait(1000 * seconds - label.hardware.clock.now);
}

/** When each use of the panel began, in whole seconds. */
export function sessionTimes(label) {
  return label.trace.filter(({ reset }) => reset).map(({ t }) => Math.round(t / 1000));
}

export async function statusOf(label) {
  await label.type("print(JSON.stringify(label.status()))");
  return JSON.parse(label.output.pop());
}

export function isOnGlass(label, panel, tag, rotation = 0) {
  return differingPixels(label.glassAt(rotation), renderTag(tag, rotatePanel(loadPanel(panel), rotation))) === 0;
}

/** Checks that the glass shows a tag as `render` draws it, and that no model has complained. */
export function expectOnGlass(label, panel, tag, rotation = 0) {
  expect(differingPixels(label.glassAt(rotation), renderTag(tag, rotatePanel(loadPanel(panel), rotation)))).toBe(0);
  expect(label.violations).toEqual([]);
}

/** Each command that the panel was sent, in hex, with its data after a space. */
export function commandsOf(label) {
  return label.trace.filter(({ cmd }) => cmd).map(({ cmd, data }) => `${cmd} ${data}`.trim());
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "shelfink-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export function shelfink(args, env = {}) {
  const options = { encoding: "utf8", env: { ...process.env, ...env }, cwd: scratchFolder() };
  return spawnSync(process.execPath, [ownPath("dist/host/cli/main.js"), ...args], options);
}

/** Writes files into the Storage that the interpreter keeps in `folder`, and reads them back to be sure. */
export function flashInterpreter(folder, files) {
  // Small pieces fit the RAM of a build that is limited like a real board.
  const pieceBytes = 256;
  const writes = Object.entries(files).map(([name, bytes], index) => {
    writeFileSync(join(folder, `upload${index}`), bytes);
    return `file = E.openFile("upload${index}", "r");
      for (at = 0; at < ${bytes.length}; at += ${pieceBytes}) {
        piece = file.read(${pieceBytes});
        storage.write("${name}", piece, at, ${bytes.length});
        intact = intact && storage.read("${name}", at, piece.length) == piece;
      }`;
  });
  const script = `var storage = require("Storage"), file, at, piece, intact = true;
    ${writes.join("\n")}
    print("intact:" + intact);`;
  const run = spawnSync(interpreter, ["-e", script], { cwd: folder, encoding: "latin1" });
  expect(run.stdout).toContain("intact:true");
}

/** Boots a script from Storage on the real interpreter, and returns the lines that it prints after "@". */
export function runOnInterpreter(bytes) {
  const folder = scratchFolder();
  flashInterpreter(folder, { ".bootcde": typeof bytes === "string" ? pretokenise(bytes) : bytes });
  const { stdout } = spawnSync(interpreter, ["-e", ""], { cwd: folder, encoding: "latin1" });
  return [...stdout.matchAll(/^[^@\n]*@(.*?)\r?$/gm)].map(([, line]) => line);
}

/** Reads a PNG back into a picture. Any colour but pure white, black and red is an error. */
export function readPng(bytes) {
  const { width, height, data } = PNG.sync.read(bytes);
  const pixels = Uint8Array.from({ length: width * height }, (_, index) => {
    const pixel = [0xffffffff, 0x000000ff, 0xff0000ff].indexOf(data.readUInt32BE(4 * index));
    if (pixel < 0) throw new Error(`pixel ${index} is not pure white, black or red`);
    return pixel;
  });
  return { width, height, pixels };
}

/** Compares a picture with one in test/golden. Only what the real interpreter drew may replace that. */
export function expectGolden(picture, name, engine) {
  const path = ownPath("test", "golden", `${name}.png`);
  if (process.env.UPDATE_GOLDEN && engine === "espruino") writeFileSync(path, toPng(picture));
  if (!process.env.UPDATE_GOLDEN) expect(differingPixels(picture, readPng(readFileSync(path))), name).toBe(0);
}

/** The tags of a file in examples/, by SKU in small letters. */
export function exampleTags(file) {
  const { products } = readCatalog(ownPath("examples", file));
  return Object.fromEntries(products.map((product) => [product.sku.toLowerCase(), tagOf(product)]));
}

export function differingPixels(actual, expected) {
  if (actual.width !== expected.width || actual.height !== expected.height) return Infinity;
  return actual.pixels.reduce((count, pixel, index) => count + (pixel !== expected.pixels[index]), 0);
}
