import { describe, expect, test } from "vitest";
import { renderTag } from "../../../host/picture/render.js";
import { showCommand } from "../../../host/repl-text.js";
import { SimulatedLabel } from "../../../host/simulator/simulated-label.js";
import { prepareTag } from "../../../host/tags/prepare.js";
import { rotatePanel } from "../../../host/target/panels.js";
import { onEveryEngine } from "../../helpers/engines.js";
import { editedImage, imageOf, shopImageOf } from "../../helpers/images.js";
import { boot, enter, expectOnGlass, isOnGlass, statusOf } from "../../helpers/label.js";
import { differingPixels } from "../../helpers/pictures.js";
import { CREAM } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";
import { DAY_MS, MINUTE_MS, NOON } from "../../helpers/time.js";

const ROTATION = 180;
const HOUR = 3600;
/** Each has an offer of its own that holds, and another to come, so that any mix of the two would show. */
const stateOf = (name, cents) => ({
  tag: { name, price: `€${cents}.00`, brand: "b".repeat(150) },
  schedule: [
    { starts: NOON + HOUR, price: `€${cents}.20` },
    { starts: NOON - HOUR, ends: NOON + HOUR, price: `€${cents}.10` },
  ],
});
const OLD = stateOf("Old", 1);
const NEW = { ...stateOf("New", 2), schedule: stateOf("New", 2).schedule.toReversed() };
const commandOf = ({ tag, schedule }) => showCommand(tag, { schedule });

/** The board's own Storage, with the small bench file beside both pages. */
async function imageFor(board, panel, fields) {
  const storageBytes = board === "mdbt42q" ? 40960 : 917504;
  return imageOf(panel, { storageBytes, benchCalls: "set", ...fields }, board);
}

/** A label that starts from a snapshot. With `before` it then makes a refresh, so that its next one may be partial. */
async function resume(image, engine, { flash, picture, before }) {
  const label = await SimulatedLabel.boot(image, engine, { flash });
  label.hardware.controller.picture = picture;
  await label.type(`label.setTime(${NOON + 60})`);
  if (before) await enter(label, before);
  return label;
}

/** A snapshot of a label that shows `OLD` with a setting, and whose next update does or does not start a page. */
async function prepare(image, startsPage) {
  const label = await boot(image);
  const { storage, controller } = label.hardware;
  const erasesOf = ({ hardware }) => hardware.storage.erases.reduce((sum, count) => sum + count);
  const redraw = showCommand(OLD.tag, { schedule: OLD.schedule, full: true });
  await label.type(`label.setTime(${NOON})`);
  await label.type(`label.set({rotation: ${ROTATION}})`);
  for (;;) {
    await enter(label, redraw);
    // Until then, one of the pages is still blank.
    if (erasesOf(label) < 2) continue;
    const snapshot = { flash: storage.bytes, picture: controller.picture, before: image.board.partial && redraw };
    const trial = await resume(image, "node", snapshot);
    const erases = erasesOf(trial);
    await enter(trial, commandOf(NEW));
    expect(trial.refreshLog.at(-1).kind).toBe(image.board.partial ? "partial" : "full");
    if (erasesOf(trial) > erases === startsPage) return snapshot;
  }
}

/** Cuts the power at each of the chosen steps of `act` in turn, and returns what each restart found. */
async function cutAtEachStep(image, engine, snapshot, isChosen, progresses, act, inspect) {
  const outcomes = [];
  for (let target = 0; ; target++) {
    for (const progress of progresses) {
      const label = await resume(image, engine, snapshot);
      try {
        const { fuse } = label.hardware;
        let [steps, cutAt] = [0];
        fuse.progress = progress;
        fuse.blowsAt = (step) => isChosen(step) && steps++ === target && Boolean((cutAt = step));
        await act(label);
        if (!cutAt) return outcomes;
        await label.settle();
        outcomes.push({ cutAt, found: await inspect(label, `${cutAt} ${target}, ${progress}`) });
        expect([label.uncaught, label.violations]).toEqual([[], []]);
      } finally {
        await label.close();
      }
    }
  }
}

function inspectorFor(image) {
  const panel = rotatePanel(image.panel, ROTATION);
  const pictures = new Map([OLD, NEW].map((state) => [state, [1, 2].map((tens) => pictureOf(state, tens))]));
  function pictureOf({ tag }, tens) {
    return renderTag({ ...tag, price: tag.price.replace(".00", `.${tens}0`) }, panel);
  }
  return async (label, where) => {
    const shows = (state, index) => differingPixels(label.glassAt(ROTATION), pictures.get(state)[index]) === 0;
    const state = [OLD, NEW].find((each) => shows(each, 0));
    expect(state, where).toBeDefined();
    expect(await statusOf(label), where).toMatchObject({ showing: "scheduled", resets: 0, flashPages: 2 });
    // The rest of the state is that one's too, and the label can still store.
    await enter(label, `label.setTime(${NOON + 2 * HOUR})`);
    await label.cutPower();
    await label.settle();
    expect(shows(state, 1), where).toBe(true);
    return state.tag.name;
  };
}

const update = (label) => enter(label, commandOf(NEW));
const isFlash = (step) => step.startsWith("flash");

onEveryEngine((engine) => {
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
  sweep(test).each([
    ["mdbt42q", "e0213a189", { partial: true }],
    ...(engine === "node" || process.env.EVERY_STEP ? [["waveshare-esp32", "e0583a01", {}]] : []),
  ])(
    "on %s with %s, a cut at any step of a refresh is repaired",
    async (board, panel, fields) => {
      const image = await imageFor(board, panel, fields);
      const snapshot = await prepare(image, false);
      const outcomes = await cutAtEachStep(image, engine, snapshot, isStep(engine), [1], update, inspectorFor(image));
      expect(outcomes.map(({ found }) => found).join()).toMatch(/^(Old,)+(New,?)+$/);
      expect(outcomes.filter(({ cutAt }) => cutAt !== "command").length).toBeGreaterThan(15);
    },
    3_600_000,
  );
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
