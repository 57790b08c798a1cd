import { existsSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { WIFI_FILE, WIFI_OFF } from "../../../firmware/build.js";
import { PAGE_MARK, STATE_FILE } from "../../../firmware/state/page.js";
import { ShelfinkError } from "../../../host/errors.js";
import { networkOf } from "../../../host/flash/network.js";
import { chunksOf, tagBody, tagFrame } from "../../../host/link/frame.js";
import { readState } from "../../../host/link/label-state.js";
import { BoardConsole } from "../../../host/serial/board-console.js";
import { findPort } from "../../../host/serial/port.js";
import { openWireChannel } from "../../../host/serial/wire-channel.js";
import { bind } from "../../../host/shop/bindings.js";
import { interpreter } from "../../helpers/engines.js";
import { scratchFile } from "../../helpers/scratch.js";
import { SLOW, sweep } from "../../helpers/slow.js";
import * as wire from "../../helpers/wire.js";

const { evaluateOn, flashOnto, listening, MILK, newShop, untilOnGlass } = wire;
const STORAGE = 'require("Storage")';
const ESP32 = "waveshare-esp32";

const stateOf = ({ label }) => readState(label.hardware.storage.read(STATE_FILE));
const flashBytesOf = ({ label }) => label.hardware.storage.bytes.toString("base64");
/** Those of a new board, whose Bluetooth is open, are not the flash's. */
const laterViolations = ({ label }) => label.violations.filter((violation) => !violation.startsWith("0 ms"));

async function sendFrame(board, shop, tag) {
  const record = await shop.update(([record]) => Object.assign(record, { counter: record.counter + 1 }));
  const channel = await openWireChannel(board.address);
  await vi.waitFor(async () => expect((await channel.ask())[1] & 8).toBe(0), wire.PATIENTLY);
  for (const chunk of chunksOf(tagFrame(shop.keyOf(record), record.counter, tagBody(tag)), channel.chunkBytes))
    await channel.write(chunk);
  await channel.close();
}

async function labelInService(options) {
  const [board, shop] = [await listening(), newShop()];
  const { record } = await flashOnto(board, shop, options);
  await sendFrame(board, shop, MILK);
  await untilOnGlass(() => board.label.glass, MILK);
  return { board, shop, record };
}

/** Loses the connection just before the first expression that matches. */
function failingAt(pattern) {
  return (board) => {
    const evaluate = board.evaluate.bind(board);
    let hasStopped = false;
    board.evaluate = async (expression) => {
      if (hasStopped && pattern.test(expression)) throw new ShelfinkError("unplugged");
      hasStopped ||= expression.includes("reset()");
      return evaluate(expression);
    };
    return board;
  };
}

describe.skipIf(!interpreter)("flash, on the real interpreter", () => {
  it("leaves a new board running with its key, the time, two pages and its radio closed", async () => {
    const [board, shop] = [await listening(), newShop()];
    let printed = "";
    const wrap = (opened) => (opened.listen((text) => (printed += text)), opened);
    const { record, report, image } = await flashOnto(board, shop, { name: "Dairy 1", sku: "MILK", wrap });
    const { storage } = board.label.hardware;
    const key = shop.keyOf(record).stored;

    expect(shop.labels()).toMatchObject([{ id: report.id, name: "Dairy 1", sku: "MILK", counter: report.counter }]);
    expect(report).toMatchObject({ isFragile: false, needsTime: false });
    expect(Math.abs(report.clock - Date.now() / 1000)).toBeLessThan(300);
    expect(report.counter).toBeGreaterThan(Date.now() / 1000 - 300);
    expect(storage.read(".bootcde")).toEqual(image.bytes);
    expect([3600, 7200]).toContain(stateOf(board).utcOffsetSeconds);
    expect(stateOf(board).labelKey).toBe(key.toString("latin1"));
    expect((storage.addressOf(STATE_FILE) + storage.read(STATE_FILE).indexOf(PAGE_MARK)) % 4096).toBe(0);
    expect(readdirSync(join(shop.folder, "backups"))).toEqual([]);
    expect(printed).not.toContain("atob");
    expect(await evaluateOn(board, 'global["\\xff"].history')).toBeNull();

    const before = board.label.violations.splice(0);
    await evaluateOn(board, "reset()");
    expect(await evaluateOn(board, "typeof label")).toBe("undefined");
    expect([before, board.label.violations]).toEqual([["0 ms: Bluetooth offers the REPL"], []]);
  });

  it("waits for a refresh, and keeps the tags, the settings, the id and the counters", async () => {
    const { board, shop, record } = await labelInService({ bench: true, name: "Dairy 1" });
    expect(await evaluateOn(board, "label.status().flashPages")).toBe(1);
    await evaluateOn(board, "label.set({rotation: 180})");
    const { labelKey, tagCounter } = stateOf(board);
    // A slow refresh begins just as the firmware is to be stopped.
    const wrap = (opened) => {
      const evaluate = opened.evaluate.bind(opened);
      let start = "label.show({name:'Milk',price:'1.99'},{clear:true}),";
      opened.evaluate = (expression) =>
        evaluate(expression.includes("reset()") ? start + ((start = ""), expression) : expression);
      return opened;
    };
    const refreshes = board.label.refreshes;
    const { report, told } = await flashOnto(board, shop, { wrap });

    expect(told).toEqual(["waiting for the label to end its refresh"]);
    expect(board.label.refreshes).toBeGreaterThanOrEqual(refreshes + 2);
    expect(stateOf(board)).toMatchObject({ savedContent: expect.stringContaining("1.99"), labelKey, tagCounter });
    expect(report).toMatchObject({ id: record.id, isFragile: false });
    await untilOnGlass(() => board.label.glassAt(180), MILK, 180);
    expect(shop.labels()).toMatchObject([{ id: record.id, name: "Dairy 1", rotation: 180, counter: tagCounter }]);
    expect(laterViolations(board)).toEqual([]);
  });

  it(
    "loses nothing, and boots no half-written image, wherever it is interrupted",
    SLOW,
    async () => {
      const { board, shop, record } = await labelInService();
      const { savedContent, labelKey, tagCounter } = stateOf(board);
      const backup = join(shop.folder, "backups", `${record.serial}.json`);
      const steps = [
        /eraseAll/,
        /write\(".bootrst/,
        /write\(".bootcde/,
        /write\("shelfink.state",\[/,
        /atob.*,\d+,\d+\)$/,
      ];
      for (const step of [...steps, /CRC32.*bootcde/, /erase\(".bootrst/]) {
        await expect(flashOnto(board, shop, { wrap: failingAt(step) })).rejects.toThrow(/unplugged.*run again/);
        await board.cutPower();
        expect(await evaluateOn(board, "typeof label"), String(step)).toBe(step === steps[0] ? "object" : "undefined");
        expect(statSync(backup).mode & 0o777).toBe(0o600);
      }
      // In the middle of a packet, whose rest the board then waits for.
      let [sent, isCut] = [0, false];
      const frayed = await wire.wireTo(board, (bytes) => {
        if (isCut) return void 0;
        isCut = (sent += bytes.length) > 20_000;
        return isCut ? bytes.subarray(0, 100) : bytes;
      });
      await expect(flashOnto(frayed, shop)).rejects.toThrow(/run again/);
      await expect(flashOnto(board, shop, { wrap: failingAt(/setTime/) })).rejects.toThrow(/unplugged/);

      const { report } = await flashOnto(board, shop);
      expect(stateOf(board)).toMatchObject({ savedContent, labelKey, tagCounter });
      expect(report).toMatchObject({ id: record.id, isTyped: false });
      expect([shop.labels().length, existsSync(backup)]).toEqual([1, false]);
      expect(laterViolations(board)).toEqual([]);
    },
    400_000,
  );

  it(
    "brings back neither an old counter nor an old price from a backup that the label has outlived",
    SLOW,
    async () => {
      const { board, shop, record } = await labelInService();
      await expect(flashOnto(board, shop, { wrap: failingAt(/eraseAll/) })).rejects.toThrow(/unplugged/);
      await board.cutPower();
      await sendFrame(board, shop, { ...MILK, price: "2.49" });
      await untilOnGlass(() => board.label.glass, { ...MILK, price: "2.49" });
      const channel = await openWireChannel(board.address);
      const heard = { report: (await channel.ask()).toString("hex", 0, 24), at: 1 };
      await channel.close();
      const { counter } = await shop.update(([stored]) => Object.assign(stored, { heard }));
      await evaluateOn(board, `${STORAGE}.erase("${STATE_FILE}"),reset()`);

      const { report } = await flashOnto(board, shop);
      expect(report).toMatchObject({ id: record.id, isTyped: true, showing: "unknown" });
      expect(report.counter).toBeGreaterThan(counter);
      expect(stateOf(board).savedContent ?? "").toBe("");
    },
  );

  it("sends a command again that lost its start or its middle, and tells of one that threw", SLOW, async () => {
    const board = await listening();
    const damages = [
      (bytes) => bytes.subarray(10),
      (bytes) => Buffer.concat([bytes.subarray(0, 10), bytes.subarray(20)]),
    ];
    const lossy = await wire.wireTo(board, (bytes) => (bytes.includes("6*7") && damages.shift()?.(bytes)) || bytes);
    expect([await evaluateOn(lossy, "6*7"), damages]).toEqual([42, []]);
    await expect(evaluateOn(board, "nothing('secret')")).rejects.toThrow(
      /says: ReferenceError: "nothing" is not defined$/,
    );
  });

  it("keeps the radio closed on a label that it did not flash itself", SLOW, async () => {
    for (const name of ["mdbt42q", ESP32]) {
      const board = await listening({ isEmpty: false }, wire.imageFor(name));
      await flashOnto(board, newShop(), { board: name });
      expect(board.label.violations).toEqual([]);
    }
  });

  it("finds one wrong bit, and then boots nothing", async () => {
    const board = await listening();
    let sent = 0;
    const noisy = await wire.wireTo(board, (bytes) => {
      if (sent < 20_000 && (sent += bytes.length) >= 20_000) bytes[bytes.length - 1] ^= 0x20;
      return bytes;
    });
    await expect(flashOnto(noisy, newShop())).rejects.toThrow(".bootcde has a wrong checksum");
    await board.cutPower();
    expect(await evaluateOn(board, "typeof label")).toBe("undefined");
  });

  it("refuses another shop's label and a name in use, and takes the label over when told to", async () => {
    const { board, record } = await labelInService();
    const other = newShop();
    await other.update((labels) => labels.push({ ...record, id: "00000001", serial: "another", name: "Dairy 1" }));
    await expect(flashOnto(board, other)).rejects.toThrow(`label ${record.id} has the key of another shop`);
    await expect(flashOnto(board, other, { takeOver: true, name: "dairy 1" })).rejects.toThrow("already has the name");
    expect(await evaluateOn(board, "label.status().showing")).toBe("tag");

    const { savedContent } = stateOf(board);
    const { report } = await flashOnto(board, other, { takeOver: true });
    expect(report.id).not.toBe(record.id);
    expect(stateOf(board).savedContent).toBe(savedContent);
  });

  it("changes nothing on a board that cannot take the image", SLOW, async () => {
    const board = await listening({}, wire.imageFor("nrf52-dk"));
    const shop = newShop();
    const refuses = async (options, message) => {
      // The model learns of a write only after its answer has gone out.
      await evaluateOn(board, "0");
      const before = flashBytesOf(board);
      await expect(flashOnto(board, shop, { board: "nrf52-dk", ...options })).rejects.toThrow(message);
      expect(flashBytesOf(board)).toBe(before);
    };
    await refuses({ board: ESP32 }, /has an esp32, but the board on .* is an nrf52832/);
    await refuses({ board: "nrf52840-dk" }, /has an nrf52840, but/);
    await refuses({ board: "mdbt42q" }, /lacks SHA-256/);
    await evaluateOn(board, `${STORAGE}.write("photo","x",0,9000)`);
    await refuses({}, /bytes short.*--erase makes room by erasing "photo"/);
    for (const program of ["var mine=1", `print(${STORAGE}.read("shelfink.state"))`]) {
      await evaluateOn(board, `${STORAGE}.write(".bootcde",${JSON.stringify(program)})`);
      await refuses({}, /a program of your own in ".bootcde"/);
    }
    expect(shop.labels()).toEqual([]);

    const { told, record } = await flashOnto(board, shop, { board: "nrf52-dk", erase: true });
    expect(told).toEqual(['erasing "photo", ".bootcde"']);
    expect(record).toMatchObject({ link: "wire", sha256: false });
  });

  it("binds a SKU as a product file spells it, and undoes no binding that is made while it runs", async () => {
    const [board, shop] = [await listening(), newShop()];
    const { record } = await flashOnto(board, shop, { sku: "CAFE\u0301" });
    const wrap = (opened) => {
      const sendFile = opened.sendFile.bind(opened);
      opened.sendFile = (...file) => bind(shop, [{ label: record.id, sku: "JAM" }]).then(() => sendFile(...file));
      return opened;
    };
    await flashOnto(board, shop, { wrap });
    expect([record.sku, shop.labels()[0].sku]).toEqual(["CAF\u00c9", "JAM"]);
  });

  it("keeps the user's other files, at the cost of the bench calls", async () => {
    const board = await listening();
    // This leaves two pages, and half of what the smallest bench file takes.
    const notesBytes = 40960 - 8192 - (await wire.imageFor()).storageBytes - 1000;
    await evaluateOn(
      board,
      `${STORAGE}.write("old","x"),${STORAGE}.write("notes","mine",0,${notesBytes}),${STORAGE}.erase("old")`,
    );
    const { told, image, report } = await flashOnto(board, newShop());
    expect([told, image.bench, report.isFragile]).toEqual([['keeping "notes"'], undefined, false]);
    expect(await evaluateOn(board, `${STORAGE}.read("notes",0,4)`)).toBe("mine");
  });

  it("turns an ESP32's Bluetooth off, wakes it from deep sleep, and keeps its network", SLOW, async () => {
    const [board, shop] = [await listening({}, wire.imageFor(ESP32)), newShop()];
    // The model reaches no such host.
    const network = ["shop", "open sesame", "broker.invalid", 1883, "label", "secret"];
    const { image } = await flashOnto(board, shop, { board: ESP32, network });
    expect(await evaluateOn(board, "ESP32.getState().BLE")).toBe(false);
    expect(image.board.benchCalls).toBe("all");
    await vi.waitFor(() => expect(board.label.isInDeepSleep).toBe(true), wire.PATIENTLY);

    const { told } = await flashOnto(board, shop, { board: ESP32 });
    expect(stateOf(board).network).toEqual(network);
    expect(String(board.label.hardware.storage.read(WIFI_FILE))).toBe(WIFI_OFF);
    expect([told, laterViolations(board)]).toEqual([[], []]);
  });

  it("keeps the Wi-Fi settings that a user saved on an ESP32, unless told to erase", SLOW, async () => {
    const [board, shop] = [await listening({}, wire.imageFor(ESP32)), newShop()];
    const saved = () => String(board.label.hardware.storage.read(WIFI_FILE));
    await evaluateOn(board, `${STORAGE}.write("${WIFI_FILE}",'{"mode":1}')`);
    expect((await flashOnto(board, shop, { board: ESP32 })).told).toEqual([`keeping "${WIFI_FILE}"`]);
    expect(saved()).toBe('{"mode":1}');
    await flashOnto(board, shop, { board: ESP32, erase: true });
    expect(saved()).toBe(WIFI_OFF);
  });

  it("names a damaged backup without quoting it", async () => {
    const [board, shop] = [await listening(), newShop()];
    await expect(flashOnto(board, shop, { wrap: failingAt(/eraseAll/) })).rejects.toThrow(/unplugged/);
    writeFileSync(join(shop.folder, "backups", `${shop.labels()[0].serial}.json`), '{"page": "secret');
    await expect(flashOnto(board, shop)).rejects.toThrow(
      /json is damaged: remove it to flash the label without its tags$/,
    );
  });
});

describe("finding a board", () => {
  const usb = (path) => ({ path, vendorId: "1a86" });

  it("takes the only USB port, and otherwise says what to do", async () => {
    expect(await findPort(async () => [{ path: "built-in" }, usb("only")])).toBe("only");
    await expect(findPort(async () => [{ path: "built-in" }])).rejects.toThrow("plug the board in");
    await expect(findPort(async () => [usb("a"), usb("b")])).rejects.toThrow("choose one of a, b with --port");
  });

  it("names what is wrong with a port", async () => {
    for (const port of ["tcp://127.0.0.1", "tcp://127.0.0.1:99999", "udp://127.0.0.1:1"])
      await expect(BoardConsole.open(port)).rejects.toThrow("is not like tcp://");
    await expect(BoardConsole.open(`${scratchFile("x", "")}-absent`)).rejects.toThrow(/cannot open .*No such file/);
  });

  sweep(it, (what) => what !== "a silent board").each([
    ["an old Espruino", (call) => `<${call} 2v25.9>\r\n`, "has Espruino 2v25.9: update it to 2v26"],
    ["a locked console", () => "\r\n  Invalid password\r\npassword>", "has a password"],
    ["a silent board", () => "", "no Espruino answers"],
  ])("refuses %s", async (_, answer, message) => {
    const { address } = await wire.serve((socket) =>
      socket.on("data", (line) => socket.write(answer(/"<"\+(\d+)/.exec(line)[1]))),
    );
    await expect(BoardConsole.open(address)).rejects.toThrow(message);
  });
});

describe("an ESP32's network", () => {
  const flags = (more) => ({
    wifi: "Café",
    broker: "mqtt://shop",
    wifiPasswordFile: scratchFile("p", "open sesame "),
    ...more,
  });

  it("takes passwords from files as editors save them, and from the environment", () => {
    const utf16 = scratchFile("p", Buffer.from("\ufeffpässword 1\r\n \r\n", "utf16le"));
    vi.stubEnv("SHELFINK_LABEL_PASSWORD", "hush");
    const network = networkOf(flags({ broker: "mqtt://a%40b@10.0.0.2:1884/", wifiPasswordFile: utf16 }));
    vi.unstubAllEnvs();
    expect(network).toEqual(["Caf\xc3\xa9", "p\xc3\xa4ssword 1", "10.0.0.2", 1884, "a@b", "hush"]);
    expect(networkOf(flags())).toEqual(["Caf\xc3\xa9", "open sesame ", "shop", 1883, "", ""]);
    expect(networkOf({})).toBeUndefined();
  });

  it.each([
    [{ broker: "mqtts://shop" }, "no TLS"],
    [{ broker: "mqtt://me:hush@shop" }, "keep the password out"],
    [{ broker: "me:hush@shop" }, "must be like"],
    [{ broker: "mqtt://me@shop" }, "SHELFINK_LABEL_PASSWORD"],
    [{ broker: undefined }, "both --wifi and --broker"],
    [{ wifi: "é".repeat(16) }, "over 31 bytes"],
    [{ wifiPasswordFile: undefined }, "SHELFINK_WIFI_PASSWORD"],
    [{ password: "\n" }, "is empty"],
    [{ password: "hush" }, "8 to 63 bytes"],
    [{ password: "hush".repeat(16) }, "8 to 63 bytes"],
    [{ password: "c0de".repeat(16) }, "give the password that it was made from"],
    [{ password: "hush\nand more" }, "one line"],
  ])("refuses %o without telling a password", ({ password, ...more }, message) => {
    const read = () => networkOf(flags({ ...more, ...(password && { wifiPasswordFile: scratchFile("p", password) }) }));
    expect(read).toThrow(message);
    expect(read).not.toThrow("hush");
  });
});
