// Cuts the power in an update, and again in the recovery from that.
import { createHash } from "node:crypto";
import { expect } from "vitest";
import { tagBody } from "../../host/link/frame.js";
import { reportInAdvert, verifyReport } from "../../host/link/report.js";
import { Sender } from "../../host/simulator/radio/sender.js";
import { SimulatedLabel } from "../../host/simulator/simulated-label.js";
import { skipUnlessFit } from "./engines.js";
import { reportOf } from "./link.js";
import { forEachCut, inspectorFor, NEW, OLD, prepare, resume, viewerFor } from "./power-cuts.js";
import { MINUTE_MS } from "./time.js";

/** Two restarts in a refresh put the next try off by five minutes. */
const RECOVERY_MS = 6 * MINUTE_MS;

/** A cut leaves only the flash and the glass, so two that leave the same need to be followed only once. */
function newsFilter() {
  const seen = new Set();
  return ({ flash, picture }) => {
    const digest = createHash("sha256").update(flash).update(Buffer.from(picture.pixels)).digest("hex");
    return !seen.has(digest) && Boolean(seen.add(digest));
  };
}

/** The chosen cuts of `act` that each leave something else. */
async function firstCuts(image, snapshot, isChosen, progresses, act) {
  const [cuts, isNews] = [[], newsFilter()];
  await forEachCut(isChosen, progresses, async (arm, cut) => {
    const label = await resume(image, "node", snapshot);
    arm(label.hardware);
    // A cut ends the connection, if that is still open.
    await act(label).catch((error) => {
      if (!cut.step || !/not connected/.test(error.message)) throw error;
    });
    await label.close();
    if (cut.step && isNews(cut.left)) cuts.push(cut);
  });
  return cuts;
}

/**
 * Sends `NEW` to a label that shows `OLD`, with a cut at each step that `isFirst`, and then one at each step of the
 * recovery that `isSecond`. The first cuts are made on Node, and `pick` may choose among them. Returns the states that
 * the labels ended in, and the steps of all the second cuts.
 */
export async function cutTwice(image, engine, options) {
  const { startsPage, isFirst, isSecond, progresses = [0.5], pick = (cuts) => cuts } = options;
  skipUnlessFit(engine, image);
  const sender = new Sender(image.board);
  const frame = sender.frameOf(tagBody(NEW.tag, { schedule: NEW.schedule }));
  const act = (label) => sender.deliver(label, frame).then(() => label.settle());
  const [shows, inspect] = [viewerFor(image), inspectorFor(image)];
  const stateIn = ({ counter }) => (counter === sender.counter ? NEW : OLD);
  const expectHonest = (label, report, where) => {
    if (report.showing !== "unknown") expect(shows(label, stateIn(report), 0), `${where}: a false report`).toBe(true);
  };

  const recover = async (label, where) => {
    expectHonest(label, await reportOf({ label, sender }), where);
    await label.run(RECOVERY_MS, () => {
      const report = label.radio.advert && verifyReport(reportInAdvert(label.radio.advert), sender.key);
      if (report) expectHonest(label, report, where);
      return true;
    });
    await label.settle();
    const report = await reportOf({ label, sender });
    expect(report, where).toMatchObject({ showing: "scheduled", isFailing: false });
    expect(await inspect(label, where), where).toBe(stateIn(report).tag.name);
    return stateIn(report).tag.name;
  };

  const snapshot = await prepare(image, startsPage, { state: sender.state, act });
  const [found, steps, isNews] = [[], [], newsFilter()];
  for (const first of pick(await firstCuts(image, snapshot, isFirst, progresses, act))) {
    await forEachCut(isSecond, progresses, async (arm, second) => {
      const powerUp = (hardware) => {
        hardware.controller.picture = first.left.picture;
        arm(hardware);
      };
      const label = await SimulatedLabel.boot(image, engine, { flash: first.left.flash, prepare: powerUp });
      try {
        await label.run(Infinity, () => label.isAtWork && !second.left);
        if (!second.step) return;
        const where = `${first.where}, then ${second.where}`;
        steps.push(second.step);
        if (isNews(second.left)) found.push(await recover(label, where));
        expect([label.uncaught, label.violations], where).toEqual([[], []]);
      } finally {
        await label.close();
      }
    });
  }
  return { found: found.join(), steps };
}
