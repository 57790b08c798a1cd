import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { STATE_FILE } from "../../../firmware/state/page.js";
import { readCatalog } from "../../../host/catalog/catalog.js";
import { tagOf } from "../../../host/catalog/tag.js";
import { ownPath } from "../../../host/files.js";
import { readState } from "../../../host/link/label-state.js";
import { showCommand } from "../../../host/repl-text.js";
import { screenFilter } from "../../../host/serial/screen.js";
import { BoardConsole } from "../../../host/serial/board-console.js";
import { shelfink } from "../../helpers/cli.js";
import { interpreter } from "../../helpers/engines.js";
import { readPng } from "../../helpers/pictures.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { SLOW } from "../../helpers/slow.js";
import * as wire from "../../helpers/wire.js";

const { command, evaluateOn, flashOnto, imageFor, listening, MILK, newShop, PANEL, PATIENTLY, untilOnGlass } = wire;
const { built, stockEspruino } = wire;
const TARGET = ["--board", "mdbt42q", "--panel", PANEL];
const hasSocat = !spawnSync("socat", ["-V"]).error;

/** Each gets past the firmware's checks, and fails inside it. */
const FAULT = "label.receive()";
const BENCH_FAULT = 'global.parseInt=1;label.raw("2f")\ndelete global.parseInt';

/** Such as "firmware/resident/inbox.ts:7". */
function placeOfFault() {
  const file = "firmware/resident/inbox.ts";
  const lines = readFileSync(ownPath(file), "utf8").split("\n");
  return `${file}:${1 + lines.findIndex((line) => line.includes("charCodeAt(0)"))}`;
}

function untilRunning(board) {
  return vi.waitFor(async () => expect(await evaluateOn(board, "typeof label")).toBe("object"), PATIENTLY);
}

async function pseudoTerminal(otherEnd) {
  const path = join(scratchFolder(), "tty");
  const socat = spawn("socat", [`pty,raw,echo=0,link=${path}`, otherEnd]);
  onTestFinished(() => void socat.kill());
  await vi.waitFor(() => expect(existsSync(path)).toBe(true), PATIENTLY);
  return path;
}

describe.skipIf(!interpreter)("the commands, against simulate --listen", () => {
  it("flash a new board, push a price, and trace an error", { ...SLOW, timeout: 400_000 }, async () => {
    const [out, shop] = [scratchFolder(), scratchFolder()];
    const simulator = wire.start(wire.COMMAND, ["simulate", ...TARGET, "--listen", "0", "--empty", "--out", out]);
    await vi.waitFor(() => expect(simulator.stdout).toMatch(/^tcp:\/\/127\.0\.0\.1:\d+\n$/), PATIENTLY);
    const where = ["--port", simulator.stdout.trim(), "--shop", shop];
    const glass = () => readPng(readFileSync(join(out, "glass.png")));

    const flash = await command(["flash", ...TARGET, ...where, "--sku", "A1", "--name", '");reset();//']);
    expect(flash).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringMatching(/^Label [\da-f]{8} .* is running/),
    });
    expect(flash.stdout).toContain(`The shop's key is in ${shop}`);

    const products = scratchFile("products.csv", 'sku,name,price,currency\nA1,""");reset();//",2.49,EUR\n');
    const push = await command(["push", products, ...where]);
    expect(push).toMatchObject({ status: 0, stdout: expect.stringContaining("on the glass") });
    await untilOnGlass(glass, tagOf(readCatalog(products).products[0]));

    const input = `${showCommand(MILK)}\nlabel.show({name: "No price"})\nlabel.raw("zz")\n${FAULT}\n${BENCH_FAULT}\nprint("é\\x1b]0;x\\x07")`;
    const repl = await command(["repl", ...where], { input });
    expect(repl).toMatchObject({ status: 0, stderr: "" });
    expect(repl.stdout).toContain("Tag shown\n");
    expect(repl.stdout).not.toMatch(/\n\n *\^\n/);
    expect(repl.stdout).toContain("\nUncaught Error: a tag needs a name and a price: see label.help()\n>");
    expect(repl.stdout).toMatch(/\nUncaught Error: cannot read "zz".*\n>/);
    expect(repl.stdout).toContain(`  <- ${placeOfFault()}\n`);
    expect(repl.stdout).toMatch(/shelfink\.bench:\d+:\d+\)? {2}<- firmware\/\w+\/raw\.ts:\d+\n/);
    expect(repl.stdout).toContain("\né]0;x\n");
    await untilOnGlass(glass, MILK);

    simulator.child.kill("SIGINT");
    const { status, stderr } = await simulator.ended;
    expect([status, stderr.match(/ at [\d.]+ ms: .*/g)]).toEqual([0, [" at 0 ms: Bluetooth offers the REPL"]]);
  });

  it.skipIf(!hasSocat)("reach a board through a serial device", async () => {
    const board = await listening();
    const address = await pseudoTerminal(`tcp:${new URL(board.address).host},nodelay`);
    expect((await flashOnto({ address }, newShop())).report.needsTime).toBe(false);
  });

  it.skipIf(!hasSocat)("pass keys from a terminal, where Ctrl-C clears the line and Ctrl-D leaves", async () => {
    const board = await listening();
    const call = `exec "${process.execPath}" "${wire.COMMAND}" repl --shop "${scratchFolder()}" --port ${board.address}`;
    const terminal = spawn("socat", ["stdio", `exec:sh ${scratchFile("repl.sh", call)},pty,setsid,ctty,stderr`]);
    onTestFinished(() => void terminal.kill());
    let screen = "";
    terminal.stdout.on("data", (text) => (screen += text));
    await vi.waitFor(() => expect(screen).toMatch(/Ctrl-D[^]*>/), PATIENTLY);
    terminal.stdin.write("junk\x03\x03\x036*8\x7f7\r");
    await vi.waitFor(() => expect(screen).toContain("=42"), PATIENTLY);
    terminal.stdin.write("\x04");
    expect(await once(terminal, "close")).toEqual([0, null]);
    expect(board.label.halts["power cut"]).toBe(0);
  });

  it("trace with no other build than the board's, and a saved error with the one given", SLOW, async () => {
    const board = await listening({ isEmpty: false });
    const [right, wrong] = [await built(), await built(imageFor("mdbt42q", { benchCalls: "basic" }))];
    const repl = (...more) => command(["repl", "--port", board.address, ...more], { input: FAULT });
    expect(await repl("--build", wrong)).toMatchObject({ status: 1, stderr: expect.stringContaining("another build") });
    const { stdout, stderr } = await repl();
    expect(stdout).not.toContain("<-");
    expect(stderr.match(/cannot trace/g)).toHaveLength(1);

    const locate = (text) => shelfink(["locate", scratchFile("trace.txt", text), "--build", right]);
    expect(locate(stdout).stdout).toContain(`<- ${placeOfFault()}\n`);
    expect(locate("at .bootcde:9999:1").stdout).toBe("at .bootcde:9999:1\n");
    expect(locate("Uncaught Error")).toMatchObject({ status: 1, stderr: expect.stringContaining("names no place") });
  });
});

describe.skipIf(!interpreter)("the stock espruino command", () => {
  it("loads a new board", SLOW, async () => {
    const [board, folder] = [await listening(), await built()];
    const { stdout } = await stockEspruino(board, folder, join(folder, "load-bench.js"));
    expect(stdout).toContain("shelfink is loaded and verified");
    await untilRunning(board);
    const { storage } = board.label.hardware;
    const image = await imageFor();
    expect([storage.read(".bootcde"), storage.read("shelfink.bench")]).toEqual([image.bytes, image.bench.bytes]);

    await stockEspruino(board, folder, "-e", showCommand(MILK));
    await untilOnGlass(() => board.label.glass, MILK);
    expect(board.label.violations).toEqual(["0 ms: Bluetooth offers the REPL"]);
  });

  it("is told of a damaged upload, boots nothing then, and keeps the label's key and tags", SLOW, async () => {
    const [board, folder] = [await listening(), await built()];
    await flashOnto(board, newShop());
    await evaluateOn(board, showCommand(MILK));
    await vi.waitFor(async () => expect(await evaluateOn(board, "label.status().showing")).toBe("tag"), PATIENTLY);
    const stateOf = () => readState(board.label.hardware.storage.read(STATE_FILE));
    const { labelKey, tagCounter, savedContent } = stateOf();
    const lines = readFileSync(join(folder, "load.js"), "latin1").split("\n");
    expect(lines.join("")).toMatch(/^[ -~]+$/);
    writeFileSync(join(folder, "damaged.js"), lines.toSpliced(-30, 1).join("\n"));

    const { stdout } = await stockEspruino(board, folder, join(folder, "damaged.js"));
    expect(stdout).toContain("shelfink was NOT LOADED: .bootcde has a wrong checksum");
    await board.cutPower();
    expect(await evaluateOn(board, "typeof label")).toBe("undefined");

    await stockEspruino(board, folder, join(folder, "load.js"));
    await untilRunning(board);
    expect(stateOf()).toMatchObject({ labelKey, tagCounter, savedContent });
    expect(await evaluateOn(board, "label.status().flashPages")).toBe(2);
  });

  it("saves the settings that keep an ESP32's Wi-Fi off", SLOW, async () => {
    const image = imageFor("waveshare-esp32");
    const [board, folder] = [await listening({}, image), await built(image)];
    const opened = await BoardConsole.open(board.address, "esp32");
    await opened.restart("ESP32.enableBLE(false)").finally(() => opened.close());
    expect((await stockEspruino(board, folder, join(folder, "load.js"))).stdout).toContain("loaded and verified");
    expect(String(board.label.hardware.storage.read(".wificfg"))).toBe('{"mode":0}');
  });

  it("changes nothing on the wrong chip", SLOW, async () => {
    const [board, folder] = [await listening(), await built(imageFor("waveshare-esp32"))];
    expect((await stockEspruino(board, folder, join(folder, "load.js"))).stdout).toContain(
      "NOT LOADED: it is for an esp32",
    );
    expect(await evaluateOn(board, 'require("Storage").list()')).toEqual([]);
  });
});

describe.skipIf(!interpreter)("a listening label", () => {
  it("serves one program at a time, and no web page", async () => {
    const board = await listening();
    await wire.atConsole(board, () => expect(evaluateOn(board, "1")).rejects.toThrow("something else has it"));
    const socket = connect(Number(new URL(board.address).port), "127.0.0.1").on("error", () => {});
    socket.resume().write("POST / HTTP/1.1\r\n\r\nglobal.visited=1\n");
    await once(socket, "close");
    expect(await evaluateOn(board, "typeof visited")).toBe("undefined");
  });

  it("tells of what the models find, and outlives a call that they lack", async () => {
    const problems = [];
    const board = await listening({ isEmpty: false, onProblem: (problem) => problems.push(problem) });
    await evaluateOn(board, 'label.raw("44 00")');
    await vi.waitFor(() => expect(problems.join()).toMatch(/44/), PATIENTLY);
    await wire.atConsole(board, (opened) => opened.restart("setTimeout(print,-1)"));
    expect(problems.at(-1)).toBe("the board restarts: a timer of -1 ms");
    expect(await evaluateOn(board, "typeof label")).toBe("object");
  });
});

describe("the command line", () => {
  it.each([
    [["simulate", ...TARGET], "give a product file, or --listen"],
    [["simulate", ...TARGET, "--listen", "70000"], "from 0 to 65535"],
    [["simulate", ...TARGET, "--listen", "0", "--engine", "node"], "real interpreter"],
    [["simulate", ...TARGET, "--listen", "0", "--days", "1"], "cannot be used with"],
    [["flash", ...TARGET, "--port", "absent", "--wifi", "shop"], "does not use Wi-Fi"],
    [["flash", ...TARGET, "--port", "absent", "--name", " "], "one line"],
  ])("refuses %j", (args, message) => {
    expect(shelfink(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  it("says that --listen needs the interpreter", () => {
    const run = shelfink(["simulate", ...TARGET, "--listen", "0"], { PATH: "", SHELFINK_ESPRUINO: "" });
    expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining("needs the Linux build of Espruino") });
  });
});

it("lets a board edit its line and do nothing else to a terminal, however its bytes are split", () => {
  const printed = "\x1b[?7l>a\b\x1b[J\xc3\xa9\xc2\x9b\x1b]52;c\x07\r\n";
  const show = (isTerminal, pieces) => pieces.map(screenFilter(isTerminal, (line) => line && " <-")).join("");
  for (const pieces of [[printed], [...printed]]) {
    expect(show(true, pieces)).toBe(">a\b\x1b[Jé]52;c <-\r\n");
    expect(show(false, pieces)).toBe(">aé]52;c <-\n");
  }
});
