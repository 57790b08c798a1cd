// For tests that cut the power at each step of an update.
import { expect } from "vitest";
import { renderTag } from "../../host/picture/render.js";
import { showCommand } from "../../host/repl-text.js";
import { SimulatedLabel } from "../../host/simulator/simulated-label.js";
import { rotatePanel } from "../../host/target/panels.js";
import { skipUnlessFit } from "./engines.js";
import { imageOf } from "./images.js";
import { boot, enter, statusOf } from "./label.js";
import { differingPixels } from "./pictures.js";
import { NOON } from "./time.js";

export const ROTATION = 180;
export const HOUR = 3600;
/** Each has an offer of its own that holds, and another to come, so that any mix of the two would show. */
const stateOf = (name, cents) => ({
  tag: { name, price: `€${cents}.00`, brand: "b".repeat(150) },
  schedule: [
    { starts: NOON + HOUR, price: `€${cents}.20` },
    { starts: NOON - HOUR, ends: NOON + HOUR, price: `€${cents}.10` },
  ],
});
export const OLD = stateOf("Old", 1);
export const NEW = { ...stateOf("New", 2), schedule: stateOf("New", 2).schedule.toReversed() };
const commandOf = ({ tag, schedule }) => showCommand(tag, { schedule });

/** The board's own Storage, with the small bench file beside both pages. */
export async function imageFor(board, panel, fields) {
  const storageBytes = board === "mdbt42q" ? 40960 : 917504;
  return imageOf(panel, { storageBytes, benchCalls: "set", ...fields }, board);
}

/** A label that starts from a snapshot. With `before` it then makes a refresh, so that its next one may be partial. */
export async function resume(image, engine, { flash, picture, before }) {
  skipUnlessFit(engine, image);
  const label = await SimulatedLabel.boot(image, engine, { flash });
  label.hardware.controller.picture = picture;
  await label.type(`label.setTime(${NOON + 60})`);
  if (before) await enter(label, before);
  return label;
}

/** A snapshot of a label that shows `OLD` with a setting, and whose next update does or does not start a page. */
export async function prepare(image, startsPage, { state, act = update } = {}) {
  const label = await boot(image, "node", { state });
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
    await act(trial);
    expect(trial.refreshLog.at(-1).kind).toBe(image.board.partial ? "partial" : "full");
    if (erasesOf(trial) > erases === startsPage) return snapshot;
  }
}

/**
 * Cuts the power at each of the chosen steps in turn. `trial` is given a function that arms a label's hardware, and the
 * cut, which gains its `step` once it has come, and the flash and the glass that it `left`.
 */
export async function forEachCut(isChosen, progresses, trial) {
  for (let target = 0; ; target++) {
    for (const progress of progresses) {
      const cut = {};
      let steps = 0;
      const arm = ({ fuse, storage, controller }) => {
        fuse.progress = progress;
        fuse.blowsAt = (step) => {
          // The restart asks before it changes anything.
          if (cut.step) cut.left ??= { flash: Buffer.from(storage.bytes), picture: controller.picture };
          if (!isChosen(step) || steps++ !== target) return false;
          Object.assign(cut, { step, where: `${step} ${target}, ${progress}` });
          return true;
        };
      };
      await trial(arm, cut);
      if (!cut.step) return;
      if (!isFlash(cut.step)) break;
    }
  }
}

/** Cuts the power at each of the chosen steps of `act` in turn, and returns what each restart found. */
export async function cutAtEachStep(image, engine, snapshot, isChosen, progresses, act, inspect) {
  const outcomes = [];
  await forEachCut(isChosen, progresses, async (arm, cut) => {
    const label = await resume(image, engine, snapshot);
    try {
      arm(label.hardware);
      await act(label);
      if (!cut.step) return;
      await label.settle();
      outcomes.push({ cutAt: cut.step, found: await inspect(label, cut.where) });
      expect([label.uncaught, label.violations]).toEqual([[], []]);
    } finally {
      await label.close();
    }
  });
  return outcomes;
}

/** Tells whether a label shows a state's first offer (0), or its second (1). */
export function viewerFor(image) {
  const panel = rotatePanel(image.panel, ROTATION);
  const pictureOf = ({ tag }, tens) => renderTag({ ...tag, price: tag.price.replace(".00", `.${tens}0`) }, panel);
  const pictures = new Map([OLD, NEW].map((state) => [state, [1, 2].map((tens) => pictureOf(state, tens))]));
  return (label, state, index) => differingPixels(label.glassAt(ROTATION), pictures.get(state)[index]) === 0;
}

export function inspectorFor(image) {
  const shows = viewerFor(image);
  return async (label, where) => {
    const state = [OLD, NEW].find((each) => shows(label, each, 0));
    expect(state, where).toBeDefined();
    expect(await statusOf(label), where).toMatchObject({ showing: "scheduled", resets: 0, flashPages: 2 });
    // The rest of the state is that one's too, and the label can still store.
    await enter(label, `label.setTime(${NOON + 2 * HOUR})`);
    await label.cutPower();
    await label.settle();
    expect(shows(label, state, 1), where).toBe(true);
    return state.tag.name;
  };
}

export const update = (label) => enter(label, commandOf(NEW));
export const isFlash = (step) => step.startsWith("flash");
