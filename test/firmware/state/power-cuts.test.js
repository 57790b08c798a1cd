import { describe, expect, test } from "vitest";
import { showCommand } from "../../../host/repl-text.js";
import { prepareTag } from "../../../host/tags/prepare.js";
import { onEveryEngine, sampleOnChip, skipOn } from "../../helpers/engines.js";
import { editedImage, shopImageOf } from "../../helpers/images.js";
import { boot, enter, expectOnGlass, isOnGlass } from "../../helpers/label.js";
import {
  cutAtEachStep,
  HOUR,
  imageFor,
  inspectorFor,
  isFlash,
  OLD,
  prepare,
  ROTATION,
  update,
} from "../../helpers/power-cuts.js";
import { CREAM } from "../../helpers/samples.js";
import { cutTwice } from "../../helpers/second-cuts.js";
import { SLOW, sweep } from "../../helpers/slow.js";
import { DAY_MS, MINUTE_MS } from "../../helpers/time.js";

onEveryEngine((engine) => {
  sampleOnChip(engine, "new page: true");

  sweep(describe).each([
    ["mdbt42q", "e0213a189", {}],
    ["waveshare-esp32", "e0213a216", { partial: true }],
  ])("%s with %s", (board, panel, fields) => {
    test.each([false, true])(
      "a cut at any flash write or erase leaves the old or the new state; new page: %s",
      async (startsPage) => {
        const image = await imageFor(board, panel, fields);
        const snapshot = await prepare(image, startsPage);
        const progresses = engine === "node" ? [0, 0.02, 0.3, 0.6, 0.99, 1] : [0.5];
        const outcomes = await cutAtEachStep(image, engine, snapshot, isFlash, progresses, update, inspectorFor(image));
        expect(outcomes.map(({ found }) => found).join()).toMatch(/^(Old,)+(New,?)+$/);
        expect(outcomes.some(({ cutAt }) => cutAt === "flash erase")).toBe(startsPage);
      },
    );
  });
});

// Each byte of each command is a step too. On the real interpreter that takes minutes, so it needs EVERY_STEP=1.
const isStep = (engine) => (step) =>
  !isFlash(step) && (engine === "node" || step !== "command" || process.env.EVERY_STEP);

onEveryEngine((engine) => {
  skipOn(engine, { nrf52: "would take minutes; second-cuts.slow.test.js cuts a sample of its refreshes" });

  test.each([
    ["mdbt42q", "e0213a189", { partial: true }],
    ...(engine === "node" || process.env.EVERY_STEP ? [["waveshare-esp32", "e0583a01", {}]] : []),
  ])(
    "on %s with %s, a cut at any step of a refresh is repaired",
    { ...SLOW, timeout: 3_600_000 },
    async (board, panel, fields) => {
      const image = await imageFor(board, panel, fields);
      const snapshot = await prepare(image, false);
      const outcomes = await cutAtEachStep(image, engine, snapshot, isStep(engine), [1], update, inspectorFor(image));
      expect(outcomes.map(({ found }) => found).join()).toMatch(/^(Old,)+(New,?)+$/);
      expect(outcomes.filter(({ cutAt }) => cutAt !== "command").length).toBeGreaterThan(15);
    },
  );
});

test("a second cut, at any flash write of the recovery from a cut at one, leaves the old or the new state", async () => {
  const image = await imageFor("mdbt42q", "e0213a189", {});
  const { found } = await cutTwice(image, "node", { startsPage: false, isFirst: isFlash, isSecond: isFlash });
  expect(found).toMatch(/^(Old,)+(New,?)+$/);
});

test("a cut at any step of an offer's start leaves the offer or the price before it, whole", async () => {
  const image = await imageFor("mdbt42q", "e0213a189", {});
  const snapshot = await prepare(image, false);
  const prices = ["€1.10", "€1.20"];
  const outcomes = await cutAtEachStep(
    image,
    "node",
    snapshot,
    (step) => step !== "command",
    [0.5],
    (label) => label.wait(1000 * HOUR),
    (label) => prices.find((price) => isOnGlass(label, "e0213a189", { ...OLD.tag, price }, ROTATION)),
  );
  expect(outcomes.map(({ found }) => found).join()).toMatch(/^(€1.10,)+(€1.20,?)+$/);
});

test("a cut while a setting is stored leaves the tag, drawn with the old or the new setting", async () => {
  const image = await imageFor("mdbt42q", "e0213a189", {});
  const tag = { ...OLD.tag, price: "€1.10" };
  const outcomes = await cutAtEachStep(
    image,
    "node",
    await prepare(image, true),
    isFlash,
    [0, 0.5, 1],
    (label) => enter(label, "label.set({rotation: 0})"),
    async (label) => {
      await label.wait(11 * MINUTE_MS);
      const [settings] = await enter(label, "print(JSON.stringify(label.set()))");
      expect(isOnGlass(label, "e0213a189", tag, JSON.parse(settings).rotation)).toBe(true);
      return JSON.parse(settings).rotation;
    },
  );
  expect(outcomes.map(({ found }) => found).join()).toMatch(/^(180,)+(0,?)+$/);
});

test("tags with the most attached glyphs survive a cut at any write", SLOW, async () => {
  const image = await imageFor("mdbt42q", "e0583a01", {});
  const name = "Съешь же ещё этих мягких французских булок, да выпей чаю";
  const tags = ["88,88 ₽", "77,77 ₽"].map((price) => ({ name, brand: name, price }));
  const [first, second] = tags.map((tag) => showCommand(prepareTag(tag, image.panel).tag));
  const label = await boot(image);
  await enter(label, first);
  const snapshot = { flash: label.hardware.storage.bytes, picture: label.hardware.controller.picture };
  const outcomes = await cutAtEachStep(
    image,
    "node",
    snapshot,
    isFlash,
    [0.5],
    (each) => enter(each, second),
    async (each) => {
      await each.wait(DAY_MS);
      return tags.findIndex((tag) => isOnGlass(each, "e0583a01", tag));
    },
  );
  expect(outcomes.map(({ found }) => found).join("")).toMatch(/^0{8,}1+$/);
});

test.each([0, 0.1, 0.5, 1])("a cut at %d of making the state file leaves a label that works", async (progress) => {
  let isFirst = true;
  const cut = { blowsAt: (step) => isFlash(step) && isFirst && !(isFirst = false), progress };
  const label = await boot(shopImageOf("e0213a189"), "node", { cut });
  await enter(label, showCommand(CREAM));
  expectOnGlass(label, "e0213a189", CREAM);
  // A header without its whole name takes the room, and the label says so.
  const isSpoiled = progress > 0 && progress < 1;
  expect([label.halts["power cut"], /may lose/.test(label.output[0])]).toEqual([1, isSpoiled]);
});

test("these tests catch a label that does not repair its glass", SLOW, async () => {
  const fields = { storageBytes: 40960, benchCalls: "set" };
  const edit = [
    /const isWanted = picture != glass.picture/,
    "const isWanted = situation.ordered && picture != glass.picture",
  ];
  const image = await editedImage("e0213a189", "plan/planner.ts", ...edit, fields);
  const snapshot = await prepare(image, false);
  const cuts = cutAtEachStep(image, "node", snapshot, (step) => step === "wait", [1], update, inspectorFor(image));
  await expect(cuts).rejects.toThrow(/wait \d+/);
});
