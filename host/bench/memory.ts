import type { Tag } from "../../firmware/api.js";
import type { Image } from "../build/image.js";
import { tellFailure } from "../cli/messages.js";
import { showCommand } from "../repl-text.js";
import { SimulatedLabel } from "../simulator/simulated-label.js";
import { preparePlan } from "../tags/prepare-plan.js";
import { prepareTag } from "../tags/prepare.js";
import { EXAMPLES, HEAVIEST_PLANS, HEAVIEST_TAGS, HEAVY_PARTIAL_TAG, repriced, START } from "./loads.js";

const DAY_MS = 86_400_000;

/** Tells of all that went wrong on a label. */
export function tellFaults(label: SimulatedLabel): void {
  const failures = label.output.filter((line) => /failed/i.test(line) && !line.includes("newer tag"));
  [...failures, ...label.uncaught, ...label.violations].forEach(tellFailure);
}

async function peakOf(image: Image, work: (label: SimulatedLabel) => Promise<void>): Promise<number> {
  const label = await SimulatedLabel.boot(image, "espruino");
  try {
    await work(label);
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

export function peakOfSelfTest(image: Image): Promise<number> {
  return peakOf(image, async (label) => {
    await enter(label, showCommand(EXAMPLES[0]));
    await enter(label, "label.set({rotation: 180})", "label.selfTest()");
  });
}
