import type { Tag } from "../../firmware/api.js";
import type { Image } from "../build/image.js";
import { tellFailure } from "../cli/messages.js";
import { tagBody } from "../link/frame.js";
import { showCommand } from "../repl-text.js";
import { Sender } from "../simulator/sender.js";
import { SimulatedLabel } from "../simulator/simulated-label.js";
import { preparePlan } from "../tags/prepare-plan.js";
import { prepareTag } from "../tags/prepare.js";
import { EXAMPLES, HEAVIEST_PLANS, HEAVIEST_TAGS, HEAVY_PARTIAL_TAG, repriced, START } from "./loads.js";

const DAY_MS = 86_400_000;
const REPEATED_BYTES = 36;

/** Tells of all that went wrong on a label. */
export function tellFaults(label: SimulatedLabel): void {
  const failures = label.output.filter((line) => /failed/i.test(line) && !line.includes("newer tag"));
  [...failures, ...label.uncaught, ...label.violations].forEach(tellFailure);
}

async function peakOf(image: Image, work: (label: SimulatedLabel, sender: Sender) => Promise<void>): Promise<number> {
  const sender = new Sender(image.board);
  const label = await SimulatedLabel.boot(image, "espruino", { state: sender.state });
  try {
    await work(label, sender);
    tellFaults(label);
    return label.peakBlocks!;
  } finally {
    await label.close();
  }
}

async function enter(label: SimulatedLabel, ...lines: string[]): Promise<void> {
  for (const line of lines) {
    await label.type(line);
    // Its job starts, so that the next line is typed beside it.
    await label.run(0);
  }
  await label.settle();
}

export function peakOfTags(image: Image): Promise<number> {
  // Each heavy tag comes after an ordinary one, which a partial refresh draws too, and then after its like.
  const heavy = [HEAVY_PARTIAL_TAG, ...HEAVIEST_TAGS].flatMap((tag) => [EXAMPLES[0], tag, repriced(tag, 0)]);
  // Then one is drawn while another waits, and a third takes that one's place.
  const overlapping = [EXAMPLES[1], ...HEAVIEST_TAGS].map((tag) => [1, 2, 3].map((step) => repriced(tag, step)));
  const commandOf = (tag: Tag): string => showCommand(prepareTag(tag, image.panel).tag);
  return peakOf(image, async (label) => {
    for (const tag of [...EXAMPLES, ...heavy]) await enter(label, commandOf(tag));
    // docs/figures.md says why the last of them is left out.
    for (const tags of overlapping.slice(0, -1)) await enter(label, ...tags.map(commandOf));
  });
}

/** Through each offer, the page, an upkeep and a restart; on a low battery, which adds its mark. */
export function peakOfSchedules(image: Image): Promise<number> {
  return peakOf(image, async (label) => {
    label.world.cellMillivolts = 2650;
    for (const plan of HEAVIEST_PLANS) {
      const { tag, options } = preparePlan(plan, image.panel);
      await enter(label, `label.setTime(${START})`, showCommand(tag, options));
      await enter(label, "label.page()");
      await label.wait(DAY_MS);
    }
    await label.cutPower();
    await label.settle();
  });
}

/** The same loads as signed frames. Each starts to come again during its own refresh, as from a second gateway. */
export function peakOfFrames(image: Image): Promise<number> {
  const heavy = [HEAVY_PARTIAL_TAG, ...HEAVIEST_TAGS].flatMap((tag) => [EXAMPLES[0], tag, repriced(tag, 0)]);
  const plans = [...[...EXAMPLES, ...heavy].map((tag) => ({ tag, schedule: [] })), ...HEAVIEST_PLANS];
  return peakOf(image, async (label, sender) => {
    await enter(label, `label.setTime(${START})`);
    for (const plan of plans) {
      const { tag, options } = preparePlan(plan, image.panel);
      const frame = sender.frameOf(tagBody(tag, options));
      const refreshes = label.refreshes;
      await sender.deliver(label, frame);
      await label.run(Infinity, () => label.hardware.scheduler.isAtWork && !label.hardware.controller.isRefreshing);
      await sender.deliver(label, frame.subarray(0, REPEATED_BYTES));
      await label.settle();
      if (label.refreshes === refreshes) tellFailure("a frame was not drawn");
    }
  });
}

export function peakOfSelfTest(image: Image): Promise<number> {
  return peakOf(image, async (label) => {
    await enter(label, showCommand(EXAMPLES[0]));
    await enter(label, "label.set({rotation: 180})", "label.selfTest()");
  });
}
