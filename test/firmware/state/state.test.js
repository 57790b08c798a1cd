import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decode, encode } from "../../../firmware/state/encoding.js";
import { STATE_FILE } from "../../../firmware/state/page.js";
import { ownPath } from "../../../host/files.js";
import { tagBody } from "../../../host/link/frame.js";
import { showCommand } from "../../../host/repl-text.js";
import { Sender } from "../../../host/simulator/radio/sender.js";
import { prepareTag } from "../../../host/tags/prepare.js";
import { interpreter, onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { imageOf, shopImageOf } from "../../helpers/images.js";
import { runOnInterpreter } from "../../helpers/interpreter.js";
import {
  boot,
  bootShowing,
  call,
  enter,
  expectOnGlass,
  isOnGlass,
  sessionTimes,
  statusOf,
  waitUntil,
} from "../../helpers/label.js";
import { CREAM, SEED } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";
import { DAY_MS, MINUTE_MS, NOON } from "../../helpers/time.js";

const SSD = "e0213a189";
const TEA = { name: "Tea", price: "€1.99" };
const NOTE = "Note: a power cut may lose it: see docs/state.md";
const priced = (cents) => ({ ...CREAM, price: `€2.${10 + cents}` });

test("any value comes back from its encoding", () => {
  const bytes = fc.uint8Array({ maxLength: 300 }).map((values) => Buffer.from(values).toString("latin1"));
  const field = fc.oneof(
    bytes,
    fc.integer({ min: -50_400, max: 2 ** 32 }),
    fc.array(fc.oneof(bytes, fc.nat()), { maxLength: 5 }),
  );
  const content = fc.array(fc.dictionary(fc.stringMatching(/^[a-z]{1,9}$/), field, { maxKeys: 3 }), { maxLength: 3 });
  fc.assert(
    fc.property(content, (value) => expect(decode(`xy${encode(value)}z`, { cursorAt: 2 })).toEqual(value) && true),
    { seed: SEED },
  );
});

onEveryEngine((engine) => {
  // The golden states were made in more Storage than the chip has beside an image.
  sampleOnChip(engine, "starts its one page again");

  // Never replace this file: each later release must still open it.
  test("a state in format 1 opens whole", async () => {
    const path = ownPath("test", "golden", "state-1.bin");
    const tag = { name: "Молоко", price: "89,90 ₽", barcode: "PLU-4664" };
    const schedule = [{ starts: NOON + 86400, ends: NOON + 2 * 86400, price: "79,90", wasPrice: "89,90" }];
    const page = { notice: "12 in stock" };
    const image = await imageOf(SSD);
    if (process.env.NEW_STATE_FORMAT && engine === "espruino") {
      const first = await boot(image, engine);
      await first.type(`label.setTime(${NOON}, 120)`);
      await first.type('label.set({rotation: 180, border: "black", vcomMillivolts: -1700})');
      for (let cents = 0; cents < 14; cents++) await call(first, "show", priced(cents));
      await enter(first, showCommand(prepareTag(tag, image.panel).tag, { schedule, page }));
      writeFileSync(path, first.hardware.storage.read(STATE_FILE));
    }
    const label = await boot(image, engine);
    await label.reflash(image, readFileSync(path));
    await enter(label, `label.setTime(${NOON})`);
    await waitUntil(label, 13 * 3600 + 60);
    expect(sessionTimes(label).at(-1)).toBeCloseTo(13 * 3600, -1);
    expectOnGlass(label, SSD, tag, 180);
    expect(label.refreshLog.at(-1)).toMatchObject({ border: "black", overrides: { "2c": "44" } });
    expect(await enter(label, "print(label.set().rotation)")).toEqual(["180"]);
    await enter(label, "label.page()");
    expectOnGlass(label, SSD, { name: tag.name, barcode: tag.barcode, ...page }, 180);
    await waitUntil(label, 86400 + 60);
    expectOnGlass(label, SSD, { ...tag, price: "79,90", wasPrice: "89,90" }, 180);
  });

  // Never replace this one either.
  test("a state that holds the body of a frame opens whole", async () => {
    const path = ownPath("test", "golden", "state-1-frame.bin");
    const image = await imageOf(SSD);
    const tag = { name: "Молоко", price: "89,90 ₽", barcode: "PLU-4664" };
    const offer = { price: "79,90", wasPrice: "89,90" };
    if (process.env.NEW_STATE_FORMAT && engine === "espruino") {
      const sender = new Sender(image.board);
      const first = await boot(image, engine, { state: sender.state });
      const schedule = [{ starts: NOON + 86400, ...offer }];
      await sender.send(
        first,
        tagBody(prepareTag(tag, image.panel).tag, { schedule, page: { notice: "12 in stock" } }),
      );
      await first.settle();
      writeFileSync(path, first.hardware.storage.read(STATE_FILE));
    }
    const label = await boot(image, engine);
    await label.reflash(image, readFileSync(path));
    // The state says that its tag is on the glass, so only the way back from the page draws it on this one.
    await enter(label, `label.setTime(${NOON}); label.page()`);
    await label.wait(11 * MINUTE_MS);
    expectOnGlass(label, SSD, tag);
    await enter(label, "label.page()");
    expectOnGlass(label, SSD, { name: tag.name, barcode: tag.barcode, notice: "12 in stock" });
    await waitUntil(label, 86400 + 60);
    expectOnGlass(label, SSD, { ...tag, ...offer });
  });

  sweep(test, (board) => board !== "nrf52840-dk").each(["mdbt42q", "nrf52840-dk", "lilygo-t5"])(
    "on %s updates take turns on two pages, and touch nothing else",
    async (board) => {
      const image = await shopImageOf(SSD, {}, board);
      const label = await boot(image, engine);
      const { storage } = label.hardware;
      const brand = "b".repeat(200);
      for (let cents = 0; cents < 16; cents++)
        await call(label, "show", { ...priced(cents), brand, description: brand });
      // An ESP32 stores its log too.
      expect(storage.erases.filter(Boolean)).toEqual([board === "lilygo-t5" ? 3 : 2, 2]);
      expect([storage.read(".bootcde").equals(image.bytes), label.violations]).toEqual([true, []]);
    },
  );

  test("a new image keeps the state that a compaction has moved, and draws the tag its own way", SLOW, async () => {
    // Only where Storage has room to spare is the state's file long enough to hold two pages wherever it is.
    const roomyImage = async (fields) => ({ ...(await imageOf(SSD, fields)), bench: undefined });
    const label = await bootShowing(roomyImage(), engine, TEA, { schedule: [{ starts: NOON + 3600, ...CREAM }] });
    const before = label.hardware.storage.addressOf(STATE_FILE);
    await label.reflash(await roomyImage({ rotation: 180 }));
    await label.settle();
    expect((label.hardware.storage.addressOf(STATE_FILE) - before) % 4096).not.toBe(0);
    expectOnGlass(label, SSD, TEA, 180);
    await label.wait(DAY_MS);
    await label.cutPower();
    await label.wait(DAY_MS);
    expectOnGlass(label, SSD, CREAM, 180);
    expect((await statusOf(label)).flashPages).toBe(2);
  });

  test("a stored tag that no longer fits gives way to the stand-in, and says why", async () => {
    const label = await bootShowing(imageOf(SSD), engine, { name: "Tea", price: "€1,234,567.89" });
    await label.type("label.set({rotation: 90})");
    await label.wait(11 * MINUTE_MS);
    expect(await statusOf(label)).toMatchObject({ showing: "standIn", error: "price is too long for this panel" });
    expect(label.refreshes).toBe(2);
    expectOnGlass(label, SSD, { name: "Tea", notice: "Please ask for the price" }, 90);
  });

  describe("an nRF52 with all the bench calls", () => {
    test("has one page, keeps its tag and settings in it, and warns", async () => {
      const label = await boot(imageOf("e0583a01-red", { storageBytes: 40960 }), engine);
      await label.type("label.set({rotation: 180})");
      expect(await enter(label, showCommand(TEA))).toEqual([NOTE, "Tag shown"]);
      await label.cutPower();
      await label.wait(DAY_MS);
      expectOnGlass(label, "e0583a01-red", TEA, 180);
      expect([label.refreshes, (await statusOf(label)).flashPages]).toEqual([2, 1]);
    });

    test("starts its one page again when that is full", async () => {
      const label = await boot(imageOf(SSD, { storageBytes: 40960 }), engine);
      for (let cents = 0; cents < 14; cents++) await call(label, "show", priced(cents));
      await label.cutPower();
      await label.wait(DAY_MS);
      expectOnGlass(label, SSD, priced(13));
      expect([label.refreshes, label.hardware.storage.erases.filter(Boolean)]).toEqual([15, [2]]);
    });
  });

  test("with no room for a page, the label runs from RAM, warns, and never compacts Storage", async () => {
    const label = await boot(imageOf(SSD, { storageBytes: 36864 }), engine);
    await label.type(`label.setTime(${NOON})`);
    const printed = await enter(label, showCommand(TEA, { schedule: [{ starts: NOON + 3600, ...CREAM }] }));
    await label.wait(DAY_MS);
    expectOnGlass(label, SSD, CREAM);
    expect([printed, label.hardware.storage.writes]).toEqual([[NOTE, "Tag shown"], 0]);
  });
});

test("settings stored for another panel are not applied", SLOW, async () => {
  const label = await boot(imageOf("e0213a216"));
  await label.type("label.set({vcomMillivolts: -1700, rotation: 180})");
  const other = await boot(imageOf(SSD));
  await other.reflash(await imageOf(SSD), label.hardware.storage.read(STATE_FILE));
  await call(other, "show", TEA);
  expectOnGlass(other, SSD, TEA);
  expect(other.refreshLog[0].overrides).toEqual({});
});

test("flash that no longer takes a write costs the label its file, and never brings an old price back", async () => {
  const label = await bootShowing(shopImageOf(SSD), "node", TEA);
  const { storage } = label.hardware;
  const write = storage.write.bind(storage);
  storage.write = (address, bytes) =>
    write(
      address,
      bytes.map((byte) => byte | 1),
    );
  expect(await enter(label, showCommand(CREAM))).toEqual([NOTE, "Tag shown"]);
  await label.wait(DAY_MS);
  await label.cutPower();
  await label.wait(DAY_MS);
  expectOnGlass(label, SSD, CREAM);
  expect([label.refreshes, (await statusOf(label)).showing]).toEqual([3, "unknown"]);
});

test("a flipped bit anywhere in the state never shows a price that was not given", SLOW, async () => {
  const image = await shopImageOf(SSD);
  const first = await bootShowing(image, "node", TEA);
  const state = Buffer.from(first.hardware.storage.read(STATE_FILE));
  const start = state.findIndex((byte) => byte !== 0xff);
  const found = new Set();
  for (let at = start; state[at] !== 0xff; at++) {
    const damaged = Buffer.from(state);
    damaged[at] ^= 1 << (at % 8);
    const label = await boot(image);
    await label.reflash(image, damaged);
    await label.wait(DAY_MS);
    found.add(label.refreshes === 0 ? "nothing" : isOnGlass(label, SSD, TEA) ? "the tag" : `wrong at ${at}`);
    expect(label.uncaught).toEqual([]);
  }
  expect([...found]).toEqual(["nothing", "the tag"]);
});

test("the small bench file names what it lacks", SLOW, async () => {
  const label = await boot(imageOf(SSD, { benchCalls: "set" }));
  await label.type("label.selfTest()");
  expect(label.uncaught).toEqual([expect.stringContaining('build with "benchCalls": "all"')]);
});

describe.skipIf(!interpreter)("on the real interpreter alone", () => {
  test.each([SSD, "e0583a01"])("refusals leak no blocks on %s", SLOW, async (panel) => {
    const tooMuch = { name: "Tea", price: "€1", deal: "2 for 1", wasPrice: "€2", barcode: CREAM.barcode, per: "/kg" };
    const refused = [
      ...[
        { name: "a".repeat(201), price: "1" },
        { name: "a", price: "1", colour: "red" },
        { name: "a", price: "free" },
        { name: "a", price: "2 for 3" },
        { name: "a", price: "1", per: "/кг" },
        { name: "a", price: "1", wasPrice: "₽" },
        { name: "a", price: "1", unitPrice: "9".repeat(200) },
        { name: "a", price: "1", barcode: "123" },
        { name: "a", price: "1", qr: "a" },
        { name: "a", price: "1", layout: "b" },
        { name: [1, 0, "a", "\x02", ""], price: "1" },
        { ...tooMuch, price: "8".repeat(40) },
        { ...tooMuch, deal: "W".repeat(200) },
      ].map((tag) => showCommand(tag)),
      showCommand(TEA, { schedule: [{ starts: NOON }] }),
      showCommand(TEA, { schedule: [{ starts: 5, price: "1" }] }),
      "label.setTime(4)",
      "label.set({rotation: 3})",
      "label.set({driveMillivolts: [1, 2, 3, 1]})",
      "label.set({booster: [1, 2, 999]})",
      "label.set({vcomMillivolts: 5})",
      'label.raw("zz")',
      "label.readRam(1, 1)",
      "label.temperature(5)",
    ];
    const label = await bootShowing(imageOf(panel), "espruino", TEA);
    const usage = async () => (await enter(label, "print(process.memory().usage)"))[0];
    for (const line of refused) {
      await label.type(line);
      const before = await usage();
      await label.type(line);
      expect([await usage(), label.uncaught.splice(0).length], line).toEqual([before, 2]);
    }
  });

  test("Espruino's own compaction moves the state file whole", () => {
    const [line] = runOnInterpreter(`var storage = require("Storage");
      storage.write("old", "x".repeat(1500));
      storage.write("${STATE_FILE}", "\\xff", 0, 12284);
      storage.write("${STATE_FILE}", "kept", 9000, 12284);
      storage.erase("old");
      var room = storage.getFree();
      storage.compact();
      print("@" + [storage.getFree() - room, storage.read("${STATE_FILE}").indexOf("kept")]);`);
    expect(line).toBe("1532,9000");
  });
});
