// The ways in which the benchmark looks for a label's deepest stack and fullest RAM.
import type { Tag } from "../../firmware/api.js";
import type { Plan } from "../catalog/plan.js";
import { ShelfinkError } from "../errors.js";
import { tagBody } from "../link/frame.js";
import { showCommand } from "../repl-text.js";
import type { Sender } from "../simulator/radio/sender.js";
import type { SimulatedLabel } from "../simulator/simulated-label.js";
import { preparePlan, type PreparedPlan } from "../tags/prepare-plan.js";
import { DEEPEST_TAGS, EXAMPLES, HEAVIEST_PLANS, HEAVIEST_TAGS, HEAVY_PARTIAL_TAG, repriced } from "./loads.js";

const DAY_MS = 86_400_000;
const REPEATED_BYTES = 36;
const LOW_MILLIVOLTS = 2650;
/** A partial refresh draws the old tag too. */
const PARTIAL_PAIR = [HEAVY_PARTIAL_TAG, repriced(HEAVY_PARTIAL_TAG, 0)];

export interface Stress {
  /** Every option, that with examples/layouts/side-bar.ts, or the plain board with all the bench calls. */
  image: "every option" | "side-bar" | "bench";
  work(label: SimulatedLabel, sender: Sender): Promise<void>;
  /** A load that follows, and is scored apart because it is known to pass the limit on RAM. */
  rush?(label: SimulatedLabel): Promise<void>;
}

function prepared({ image }: SimulatedLabel, content: Tag | Plan): PreparedPlan {
  const plan = "schedule" in content ? content : { tag: content, schedule: [] };
  return preparePlan(plan, image.panel, { layouts: image.layouts });
}

function commandOf(label: SimulatedLabel, content: Tag | Plan): string {
  const { tag, options } = prepared(label, content);
  return showCommand(tag, options);
}

function untilRefresh(label: SimulatedLabel): Promise<void> {
  return label.run(Infinity, () => label.isAtWork && !label.hardware.controller.isRefreshing);
}

/** A load that is not drawn would make the peaks look good. */
async function drawing(label: SimulatedLabel, begin: () => Promise<void>): Promise<void> {
  const { refreshes } = label;
  await begin();
  await label.settle();
  if (label.refreshes === refreshes) throw new ShelfinkError("a tag was not drawn");
}

async function typeFromCallbacks(label: SimulatedLabel, tags: Tag[]): Promise<void> {
  for (const tag of tags)
    await drawing(label, () => label.type(`setTimeout(function () { ${commandOf(label, tag)}; }, 1)`));
}

/** Each starts to come again during its own refresh, as from a second gateway. */
async function sendFrames(label: SimulatedLabel, sender: Sender, contents: (Tag | Plan)[]): Promise<void> {
  for (const content of contents) {
    const { tag, options } = prepared(label, content);
    const frame = sender.frameOf(tagBody(tag, options));
    await drawing(label, async () => {
      await sender.deliver(label, frame);
      await untilRefresh(label);
      await sender.deliver(label, frame.subarray(0, REPEATED_BYTES));
    });
  }
}

export const STRESSES: Record<string, Stress> = {
  typed: {
    image: "every option",
    async work(label) {
      for (const tag of [EXAMPLES[0], DEEPEST_TAGS[0], ...PARTIAL_PAIR, HEAVIEST_TAGS[1]])
        await drawing(label, () => label.type(commandOf(label, tag)));
    },
    // One is drawn while another waits, and a third takes that one's place.
    async rush(label) {
      await drawing(label, async () => {
        for (const step of [1, 2, 3]) await label.type(commandOf(label, repriced(HEAVIEST_TAGS[0], step)));
      });
    },
  },
  "from a callback": {
    image: "every option",
    async work(label) {
      await typeFromCallbacks(label, DEEPEST_TAGS);
      const [first, second] = [JSON.stringify(EXAMPLES[0]), commandOf(label, DEEPEST_TAGS[0])];
      await drawing(label, () => label.type(`label.show(${first}, function () { ${second}; })`));
    },
  },
  frames: {
    image: "every option",
    work: (label, sender) => sendFrames(label, sender, [...DEEPEST_TAGS, ...HEAVIEST_TAGS, ...HEAVIEST_PLANS]),
  },
  // Through the page, each offer, an upkeep and a restart; on a low battery, which adds its mark.
  schedules: {
    image: "every option",
    async work(label) {
      label.world.cellMillivolts = LOW_MILLIVOLTS;
      await drawing(label, () => label.type(commandOf(label, HEAVIEST_PLANS[1])));
      await drawing(label, () => label.type("label.page()"));
      await drawing(label, () => label.wait(DAY_MS));
      await label.cutPower();
      await label.settle();
    },
  },
  "side-bar": {
    image: "side-bar",
    async work(label, sender) {
      const tags = DEEPEST_TAGS.map((tag) => ({ ...tag, layout: "side-bar" }));
      await typeFromCallbacks(label, tags);
      await sendFrames(label, sender, [repriced(tags[1], 0)]);
    },
  },
  "self-test": {
    image: "bench",
    async work(label) {
      await drawing(label, () => label.type(commandOf(label, EXAMPLES[0])));
      await label.type("label.set({rotation: 180})");
      await drawing(label, () => label.type("label.selfTest()"));
    },
  },
};
