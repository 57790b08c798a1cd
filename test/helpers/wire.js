// For tests that reach a simulated label as a user does, through its console.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { writeImage } from "../../host/build/image.js";
import { ownPath, resolveInPackages } from "../../host/files.js";
import { flashLabel } from "../../host/flash/flash.js";
import { renderTag } from "../../host/picture/render.js";
import { BoardConsole } from "../../host/serial/board-console.js";
import { Shop } from "../../host/shop/shop.js";
import { ListeningLabel } from "../../host/simulator/listen/listening-label.js";
import { loadBoard } from "../../host/target/boards.js";
import { loadPanel, rotatePanel } from "../../host/target/panels.js";
import { imageOf } from "./images.js";
import { differingPixels } from "./pictures.js";
import { scratchFolder } from "./scratch.js";

export const PANEL = "e0213a189";
export const MILK = { name: "Milk", price: "1.99" };
export const PATIENTLY = { timeout: 90_000, interval: 100 };

/** With the board's own Storage. */
export function imageFor(board = "mdbt42q", fields = {}) {
  return imageOf(PANEL, { storageBytes: loadBoard(board).storageBytes, benchCalls: "all", ...fields }, board);
}

/** By default a new board, whose time runs fast. */
export async function listening(options = {}, image = imageFor()) {
  const board = await ListeningLabel.start(await image, { port: 0, isEmpty: true, speed: 10, ...options });
  onTestFinished(() => board.close());
  return board;
}

export function newShop() {
  return Shop.open(scratchFolder(), { create: true });
}

export async function atConsole({ address }, work) {
  const board = await BoardConsole.open(address);
  return work(board).finally(() => board.close());
}

export function evaluateOn(simulated, expression) {
  return atConsole(simulated, (board) => board.evaluate(expression));
}

/** `wrap` may stand between `flash` and the console. */
export function flashOnto(simulated, shop, { board = "mdbt42q", fields, wrap = (it) => it, ...wishes } = {}) {
  const told = [];
  const request = {
    ...{ target: loadBoard(board, fields), timeZone: "Europe/Berlin", onProgress() {}, ...wishes },
    build: (benchCalls) => imageFor(board, { ...fields, benchCalls }),
    tell: (message) => told.push(message),
  };
  return atConsole(simulated, async (opened) => ({ ...(await flashLabel(wrap(opened), shop, request)), told }));
}

export function untilOnGlass(readGlass, tag, rotation = 0) {
  const wanted = renderTag(tag, rotatePanel(loadPanel(PANEL), rotation));
  return vi.waitFor(() => expect(differingPixels(readGlass(), wanted)).toBe(0), PATIENTLY);
}

/** Serves connections on loopback, and returns the address. */
export async function serve(onSocket) {
  const server = createServer({ noDelay: true }, (socket) => onSocket(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { address: `tcp://127.0.0.1:${server.address().port}` };
}

/** A wire to a board. `change` is given what goes to the board, and returns what arrives, or nothing to cut the wire. */
export function wireTo({ address }, change) {
  return serve((near) => {
    const far = connect({ host: "127.0.0.1", port: Number(new URL(address).port), noDelay: true });
    far.on("error", () => {}).pipe(near);
    near.on("close", () => far.end());
    near.on("data", (bytes) => {
      const arriving = change(bytes);
      if (arriving) far.write(arriving);
      else near.destroy();
    });
  });
}

/** Starts a script of Node's without blocking, since the label may be in this process. */
export function start(script, args, { input = "", env } = {}) {
  const options = { cwd: scratchFolder(), env: { ...process.env, SHELFINK_SHOP: scratchFolder(), ...env } };
  const child = spawn(process.execPath, [script, ...args], options);
  const run = { child, stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].setEncoding("utf8").on("data", (text) => (run[stream] += text));
  child.stdin.on("error", () => {}).end(input);
  run.ended = once(child, "close").then(([status]) => ({ ...run, status }));
  onTestFinished(() => child.kill() && run.ended);
  return run;
}

export const COMMAND = ownPath("dist/host/cli/main.js");

export function command(args, options) {
  return start(COMMAND, args, options).ended;
}

export async function built(image = imageFor()) {
  const folder = scratchFolder();
  writeImage(await image, folder);
  return folder;
}

/** Its settings keep it from every radio and from the internet. */
export function stockEspruino({ address }, folder, ...args) {
  const local = [`BOARD_JSON_URL=${folder}`, `MODULE_URL=${folder}`, "STORAGE_UPLOAD_METHOD=1"];
  const settings = [
    "--no-ble",
    "--board",
    join(folder, "espruino-board.json"),
    ...local.flatMap((it) => ["--config", it]),
  ];
  return start(resolveInPackages("espruino/bin/espruino-cli.js"), [
    ...settings,
    "--sleep",
    "5",
    ...args,
    "--port",
    address,
  ]).ended;
}
