import { createHmac } from "node:crypto";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeContent } from "../../../firmware/state/stored-content.js";
import { EXAMPLES, HEAVIEST_PLANS, START } from "../../../host/bench/loads.js";
import { chunksOf, clockFrame, peekFrame, POLL, tagBody, tagFrame, WHITE_BODY } from "../../../host/link/frame.js";
import { LabelKey } from "../../../host/link/keys.js";
import { readState, withKey } from "../../../host/link/label-state.js";
import { isOnGlass } from "../../../host/link/report.js";
import { showCommand } from "../../../host/repl-text.js";
import { Sender } from "../../../host/simulator/radio/sender.js";
import { preparePlan } from "../../../host/tags/prepare-plan.js";
import { loadBoard } from "../../../host/target/boards.js";
import { loadPanel } from "../../../host/target/panels.js";
import { interpreter, onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { shopImageOf } from "../../helpers/images.js";
import { boot, enter, expectOnGlass, statusOf } from "../../helpers/label.js";
import { SEED } from "../../helpers/samples.js";
import { NOON } from "../../helpers/time.js";
import * as link from "../../helpers/link.js";
import { SLOW, sweep } from "../../helpers/slow.js";

const { bodyOf, bootKeyed, costsOf, DEAR_MILK, logOf, MILK, PANEL, receive, receiveFrame, reportOf, sendTag } = link;
const stateOf = (label) => readState(label.hardware.storage.read("shelfink.state"));

/** Signs any bytes, as only a faulty holder of the key would. */
function signed(key, message) {
  return Buffer.concat([message, key.sign(message, 16)]);
}

describe("the format", () => {
  test("a frame is the bytes that docs/formats.md describes", () => {
    const shopKey = Buffer.alloc(32, 1);
    const labelKey = createHmac("sha256", shopKey).update("shelfink label key 1 0000002a").digest();
    const message = Buffer.from("\x01\x00\x28\x00\x07\0\0\0\xff\0\0\x03Tea\x01\0\x011", "latin1");
    message.writeUInt16LE(message.length + 16, 2);
    const signature = createHmac("sha256", labelKey).update(message).digest().subarray(0, 16);
    const frame = tagFrame(new LabelKey(shopKey, "0000002a"), 7, tagBody({ name: "Tea", price: "1" }));
    expect(frame).toEqual(Buffer.concat([message, signature]));
    expect(peekFrame(frame)).toEqual({ kind: "tag", counter: 7 });
    expect(peekFrame(frame.subarray(0, -1))).toBeUndefined();
  });

  test("an ordinary tag takes at most 128 bytes", () => {
    const sender = new Sender(loadBoard("mdbt42q"));
    for (const tag of EXAMPLES.slice(0, 6)) expect(sender.frameOf(bodyOf(tag)).length).toBeLessThanOrEqual(128);
  });

  test("a key that is printed shows nothing of itself", () => {
    const key = new LabelKey(Buffer.alloc(32, 1), "0000002a");
    expect(`${inspect(key, { showHidden: true })}${JSON.stringify(key)}`).not.toMatch(/Buffer|Uint8|data/);
  });
});

onEveryEngine((engine) => {
  sampleOnChip(
    engine,
    "mdbt42q draws a frame",
    "the fullest frames",
    "forged, replayed",
    "an empty frame",
    "a clock frame",
  );

  sweep(test, (board) => board !== "nrf52-dk").each(["mdbt42q", "nrf52-dk", "lilygo-t5"])(
    "%s draws a frame, and reports it on the glass",
    async (board) => {
      const pair = await bootKeyed(engine, { board, temperature: 4 });
      expect(isOnGlass(await reportOf(pair), 0)).toBe(false);
      pair.sender.counter = 3e9;
      await sendTag(pair, MILK);
      expectOnGlass(pair.label, PANEL, MILK);
      const report = await reportOf(pair);
      expect(report).toMatchObject({ id: "f00dcafe", celsius: 4, battery: "ok", needsTime: true, isFragile: false });
      expect(isOnGlass(report, 3e9 + 1)).toBe(true);
    },
  );

  test("the fullest frames store just what the same call of show does", async () => {
    const pair = await bootKeyed(engine);
    await pair.label.type(`label.setTime(${START})`);
    for (const plan of HEAVIEST_PLANS) {
      const { tag, options } = preparePlan(plan, loadPanel(PANEL));
      await receiveFrame(pair.label, pair.sender.frameOf(tagBody(tag, options)));
      await pair.label.settle();
      const [{ savedContent }, { refreshes }] = [stateOf(pair.label), pair.label];
      expect(isOnGlass(await reportOf(pair), pair.sender.counter)).toBe(true);
      await enter(pair.label, showCommand(tag, options));
      const [framed, typed] = [savedContent, stateOf(pair.label).savedContent].map(decodeContent);
      // A frame leaves out the empty entries at its end.
      expect([typed.map((_, index) => framed[index] ?? {}), pair.label.refreshes]).toEqual([typed, refreshes]);
      expect(framed.length).toBeLessThanOrEqual(typed.length);
    }
  });

  test("a name that looks like code stays a name", async () => {
    const pair = await bootKeyed(engine, { board: "nrf52-dk" });
    const tag = { name: '");reset();//', price: "€1.00" };
    await sendTag(pair, tag);
    expectOnGlass(pair.label, PANEL, tag);
    expect(pair.label.uncaught).toEqual([]);
  });

  test("forged, replayed, cut, oversized and misaddressed frames cost nothing", async () => {
    const pair = await bootKeyed(engine);
    const { label, sender } = pair;
    const old = await sendTag(pair, DEAR_MILK);
    const current = await sendTag(pair, MILK);
    const body = bodyOf(DEAR_MILK);
    const next = tagFrame(sender.key, 9, body);
    const edited = (at, byte) => Buffer.from(next).fill(byte, at, at + 1);
    const refused = {
      replayed: old,
      repeated: current,
      "of another label": tagFrame(new Sender(label.hardware.board, "f00dcaff").key, 9, body),
      "of another shop": tagFrame(new LabelKey(Buffer.alloc(32), "f00dcafe"), 9, body),
      "with a raised counter": Buffer.from(old).fill(9, 4, 5),
      "with another price": edited(next.indexOf("1.79"), "0"),
      "cut short": next.subarray(0, -1),
      "with no signature": next.subarray(0, -16),
      "of one byte": next.subarray(0, 1),
      lengthened: Buffer.concat([next, Buffer.of(0)]),
      oversized: tagFrame(sender.key, 9, Buffer.concat([body, Buffer.alloc(3001 - next.length, 0xff)])),
      "of a later version": signed(sender.key, edited(0, 2).subarray(0, -16)),
      "of an unknown kind": signed(sender.key, edited(1, 2).subarray(0, -16)),
      "with no name": tagFrame(sender.key, 9, Buffer.from("\xff\x01\0\x011", "latin1")),
      "its own report": (await receive(label, POLL)).report,
    };
    const before = costsOf(label);
    for (const [name, frame] of Object.entries(refused)) {
      await receiveFrame(label, frame);
      await label.settle();
      expect(costsOf(label), name).toEqual(before);
    }
    expect(await logOf(label)).toMatch(/^\S+ Frame refused: wrong key\n\S+ a tag needs a name/);
    await receiveFrame(label, next);
    await label.settle();
    expectOnGlass(label, PANEL, DEAR_MILK);
    expect(label.uncaught).toEqual([]);
  });

  test("a label with no key takes no frame, not even one signed with none", async () => {
    const label = await boot(shopImageOf(PANEL, { sha256: false }), engine, { state: { tagCounter: 0 } });
    const keyless = Object.defineProperty(new LabelKey(Buffer.alloc(32), "00000000", false), "stored", {
      value: Buffer.alloc(0),
    });
    await receiveFrame(label, tagFrame(keyless, 1, bodyOf(MILK)));
    await label.settle();
    expect(label.refreshes).toBe(0);
    expect(await logOf(label)).toContain("wrong key");
  });

  test("no mutation of a frame, in any chunks, is taken or throws", async () => {
    const pair = await bootKeyed(engine);
    const { label, sender } = pair;
    await sendTag(pair, MILK);
    const frame = sender.frameOf(bodyOf(DEAR_MILK));
    const place = fc.nat(frame.length - 1);
    const splice = fc.tuple(place, fc.nat(3), fc.uint8Array({ maxLength: 3 }));
    const mutated = fc
      .array(splice, { minLength: 1, maxLength: 3 })
      .map((splices) =>
        Buffer.from(splices.reduce((bytes, [at, n, own]) => bytes.toSpliced(at, n, ...own), [...frame])),
      )
      .filter((bytes) => !bytes.equals(frame));
    const flipped = fc.tuple(place, fc.nat(7)).map(([at, bit]) => frame.map((x, i) => (i === at ? x ^ (1 << bit) : x)));
    const noise = fc.uint8Array({ maxLength: 60 }).map(Buffer.from);
    const chunked = fc.tuple(fc.oneof(mutated, flipped, noise), fc.integer({ min: 12, max: 90 }));
    const attempts = fc.oneof(
      { weight: 4, arbitrary: chunked.map(([bytes, size]) => chunksOf(bytes, size)) },
      { weight: 1, arbitrary: fc.array(noise, { maxLength: 4 }) },
    );
    const before = costsOf(label);
    const numRuns = (engine === "node" ? 1500 : 250) * (process.env.MORE_RUNS ?? 1);
    for (const chunks of fc.sample(attempts, { seed: +(process.env.SEED ?? SEED), numRuns })) {
      for (const chunk of chunks) await receive(label, chunk);
      await label.settle();
    }
    expect([costsOf(label), label.uncaught]).toEqual([before, []]);
    await receiveFrame(label, frame);
    await label.settle();
    expectOnGlass(label, PANEL, DEAR_MILK);
  });

  test("a signed frame with a damaged body never stops a label from taking the next", SLOW, async () => {
    const pair = await bootKeyed(engine);
    const body = bodyOf(DEAR_MILK, { schedule: [{ starts: NOON, price: "2" }] });
    const damage = fc.tuple(fc.nat(body.length - 1), fc.constantFrom(0, 1, 15, 0x3f, 0x40, 0x80, 0xc0, 0xff));
    for (const [at, byte] of fc.sample(damage, { seed: SEED, numRuns: engine === "node" ? 60 : 8 })) {
      await receiveFrame(pair.label, pair.sender.frameOf(Buffer.from(body).fill(byte, at, at + 1)));
      await pair.label.settle();
      await sendTag(pair, MILK);
      expectOnGlass(pair.label, PANEL, MILK);
    }
    expect(pair.label.uncaught).toEqual([]);
  });

  test("the counter is stored with its tag, wherever the power fails", async () => {
    const outcomes = new Set();
    for (let target = 0, isCut = true; isCut; target++) {
      const pair = await bootKeyed(engine);
      const { label, sender } = pair;
      const old = await sendTag(pair, MILK);
      let steps = 0;
      const blowsAt = (step) => step.startsWith("flash") && steps++ === target;
      Object.assign(label.hardware.fuse, { blowsAt, progress: 0.5 });
      await sendTag(pair, DEAR_MILK);
      isCut = label.halts["power cut"] > 0;
      label.hardware.fuse.blowsAt = () => false;
      await label.cutPower();
      await sender.deliver(label, old);
      await label.settle();
      const report = await reportOf(pair);
      expectOnGlass(label, PANEL, report.counter === 1 ? MILK : DEAR_MILK);
      expect(isOnGlass(report, report.counter)).toBe(true);
      outcomes.add(report.counter);
    }
    expect([...outcomes]).toEqual([1, 2]);
  });

  test("delivered is not on the glass while a refresh runs, is held back, or is typed over", async () => {
    const pair = await bootKeyed(engine);
    const { label, sender } = pair;
    await sendTag(pair, MILK);
    await receiveFrame(label, sender.frameOf(bodyOf(DEAR_MILK)));
    await label.wait(1000);
    expect(await reportOf(pair)).toMatchObject({ counter: 2, isBusy: true, showing: "unknown" });
    expect(await receive(label, chunksOf(sender.frameOf(bodyOf(MILK)), 20)[0])).toMatchObject({ received: 0 });
    await label.settle();

    label.setFaults("busy-unwired");
    await sendTag(pair, MILK);
    const heldBack = await reportOf(pair);
    expect(heldBack).toMatchObject({ counter: 4, isFailing: true });
    expect(isOnGlass(heldBack, 4)).toBe(false);
    expect(await logOf(label)).toMatch(/^\S+ BUSY is not connected/);
    label.setFaults();
    await label.wait(400_000);
    expect(isOnGlass(await reportOf(pair), 4)).toBe(true);

    await enter(label, showCommand(DEAR_MILK));
    await label.cutPower();
    expect(await reportOf(pair)).toMatchObject({ counter: 4, isTyped: true });
  });

  test("an empty frame leaves the glass white and not at the old price", async () => {
    const pair = await bootKeyed(engine);
    await sendTag(pair, MILK);
    await pair.sender.send(pair.label, WHITE_BODY);
    await pair.label.settle();
    expect(pair.label.glass.pixels.every((pixel) => pixel === 0)).toBe(true);
    expect(await reportOf(pair)).toMatchObject({ counter: pair.sender.counter, showing: "white" });
  });

  test("a clock frame counts once, and only soon after the report that it answers", async () => {
    const pair = await bootKeyed(engine);
    const { label, sender } = pair;
    await sendTag(pair, MILK, { schedule: [{ starts: NOON, price: DEAR_MILK.price }] });
    const answer = async (counter) =>
      clockFrame(sender.key, counter, { reading: (await reportOf(pair)).clock, time: NOON, utcOffsetMinutes: -300 });
    const late = await answer(1);
    await label.wait(31_000);
    const early = clockFrame(sender.key, 1, { reading: 9999, time: NOON, utcOffsetMinutes: 0 });
    const before = costsOf(label);
    for (const frame of [late, early]) await receiveFrame(label, frame);
    expect([costsOf(label), (await statusOf(label)).needsTime]).toEqual([before, true]);

    const prompt = await answer(2);
    await label.wait(20_000);
    await receiveFrame(label, prompt);
    const { clock, needsTime } = await reportOf(pair);
    // On the chip, typing and code take time.
    expect(engine === "nrf52" ? [20, 21, 22] : [20]).toContain(clock - NOON);
    expect(needsTime).toBe(false);
    await label.settle();
    expectOnGlass(label, PANEL, DEAR_MILK);
    expect(await reportOf(pair)).toMatchObject({ showing: "scheduled", scheduleIndex: 0 });
    expect(stateOf(label).utcOffsetSeconds).toBe(-18000);

    // After a power cut the clock passes the same readings again.
    await label.cutPower();
    await label.wait(1000 * prompt.readUInt32LE(8) + 1000);
    await receiveFrame(label, prompt);
    expect((await reportOf(pair)).needsTime).toBe(true);
  });

  test("a state that is given its own key again keeps its counters, and another key starts them afresh", async () => {
    const pair = await bootKeyed(engine);
    await sendTag(pair, MILK);
    const state = stateOf(pair.label);
    const other = new LabelKey(Buffer.alloc(32), "0000002a");
    expect(withKey(state, pair.sender.key, 50)).toMatchObject({ tagCounter: 1, isTyped: 0 });
    const label = await boot(shopImageOf(PANEL), engine, { state: withKey(state, other, 50) });
    await enter(label, "label.page()");
    expect(await reportOf({ label, sender: { key: other } })).toMatchObject({ counter: 50, isTyped: true });
  });
});

test.skipIf(!interpreter)(
  "frames that are taken and refused leak no blocks on the real interpreter",
  SLOW,
  async () => {
    const pair = await bootKeyed("espruino");
    const usages = [];
    // The log is full after four rounds.
    for (let round = 0; round < 12; round++) {
      const frame = await sendTag(pair, round % 2 ? MILK : DEAR_MILK);
      for (const refused of [frame, Buffer.alloc(40)]) await pair.sender.deliver(pair.label, refused);
      await pair.label.settle();
      await pair.label.type("print(process.memory().usage)");
      usages.push(Number(pair.label.output.pop()));
    }
    expect([usages[11], pair.label.refreshes]).toEqual([usages[5], 12]);
  },
);
