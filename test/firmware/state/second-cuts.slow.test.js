// After any two cuts a label holds all of the old state or all of the new, never reports a wrong glass as right, and
// ends with the right one.
import { expect, test } from "vitest";
import { onEveryEngine, skipOn } from "../../helpers/engines.js";
import { editedImage } from "../../helpers/images.js";
import { imageFor, isFlash } from "../../helpers/power-cuts.js";
import { cutTwice } from "../../helpers/second-cuts.js";

const PANEL = "e0213a189";
const OLD_THEN_NEW = /^(Old,)+(New,?)+$/;
const LONG_MS = 1_800_000;

const isAny = () => true;
const isNoCommand = (step) => step !== "command";

test(
  "a second cut at any step of the recovery from a cut at any step is repaired",
  async () => {
    const image = await imageFor("mdbt42q", PANEL, {});
    const { found, steps } = await cutTwice(image, "node", { startsPage: true, isFirst: isAny, isSecond: isAny });
    expect(found).toMatch(OLD_THEN_NEW);
    expect([...new Set(steps)].sort()).toEqual(["command", "flash erase", "flash write", "frame", "wait"]);
  },
  LONG_MS,
);

test(
  "so is one after a cut in a partial refresh, however far each write gets",
  async () => {
    const image = await imageFor("mdbt42q", PANEL, { partial: true });
    const options = { startsPage: false, isFirst: isNoCommand, isSecond: isFlash, progresses: [0, 0.3, 1] };
    expect((await cutTwice(image, "node", options)).found).toMatch(OLD_THEN_NEW);
  },
  LONG_MS,
);

onEveryEngine((engine) => {
  skipOn(engine, { node: "has every step cut above" });

  test(
    "a second cut at a sample of steps, after a cut that spoiled the glass, is repaired",
    async () => {
      const image = await imageFor("mdbt42q", PANEL, {});
      const isFirst = (step) => step === "wait";
      const pick = (cuts) => cuts.filter(({ left }) => left.picture !== cuts[0].left.picture).slice(0, 1);
      const isSecond = (step) => isFlash(step) || step === "frame";
      const { found, steps } = await cutTwice(image, engine, { startsPage: false, isFirst, isSecond, pick });
      expect(found).toMatch(/^(New,?)+$/);
      expect(steps).toEqual(expect.arrayContaining(["flash write", "frame"]));
    },
    LONG_MS,
  );
});

test("these tests catch a label that gives up after its second restart", async () => {
  const edit = [
    /const isWanted = picture != glass.picture/,
    "const isWanted = glass.resetCount < 2 && picture != glass.picture",
  ];
  const image = await editedImage(PANEL, "plan/planner.ts", ...edit, { storageBytes: 40960, benchCalls: "set" });
  const cuts = cutTwice(image, "node", { startsPage: false, isFirst: isFlash, isSecond: isFlash });
  await expect(cuts).rejects.toThrow(/, then flash/);
});
