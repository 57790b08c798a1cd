// `npm run endurance`: flash wear over ten years, and leaks over a thousand updates. It fails if a limit is passed.
import { buildImage } from "../build/image.js";
import { tellFailure } from "../cli/messages.js";
import { tagBody } from "../link/frame.js";
import { showCommand } from "../repl-text.js";
import { findInterpreter } from "../simulator/engines/interpreter.js";
import { Sender } from "../simulator/radio/sender.js";
import { failuresOf } from "../simulator/simulate.js";
import { SimulatedLabel } from "../simulator/simulated-label.js";
import { prepareTag } from "../tags/prepare.js";
import { loadBoard } from "../target/boards.js";
import { loadPanel } from "../target/panels.js";
import { faultsOf } from "./faults.js";
import { liveDays } from "./life.js";
import { EXAMPLES, HEAVIEST_PLANS, repriced, START } from "./loads.js";

const TEN_YEARS = 3653;
const MOST_ERASES = 10_000;
const UPDATES = 1000;
const UPDATES_A_READING = 100;
const FORGED_BYTES = 40;
const HOUR_MS = 3_600_000;

/** The blocks in use after each hundred updates. Upkeeps, offers, refused tags and forged frames come in between. */
async function readUsages(): Promise<number[]> {
  const image = await buildImage(loadBoard("mdbt42q", { partial: true }), loadPanel("e0213a216"));
  const sender = new Sender(image.board);
  const label = await SimulatedLabel.boot({ ...image, bench: undefined }, "espruino", { state: sender.state });
  const tags = EXAMPLES.filter(({ price }) => price);
  const usages: number[] = [];
  try {
    await label.type(`label.setTime(${START})`);
    for (let update = 1; update <= UPDATES; update++) {
      const { tag } = prepareTag(repriced(tags[update % tags.length], update), image.panel);
      const now = START + Math.round(label.hardware.clock.now / 1000);
      const schedule = update % 10 === 5 ? [{ starts: now + 3600, ends: now + 7200, price: "0.99" }] : [];
      await label.type('try { label.show({name: "Tea", price: "free"}); } catch (error) {}');
      await sender.deliver(label, Buffer.alloc(FORGED_BYTES, update));
      await (update % 4 ? sender.send(label, tagBody(tag, { schedule })) : label.type(showCommand(tag, { schedule })));
      await label.wait((1 + 2 * schedule.length) * HOUR_MS);
      // An hour can end in the upkeep, when the next tag would not be refused at once.
      await label.settle();
      if (update % UPDATES_A_READING !== 0) continue;
      // What the label holds of its last update must be alike at each reading.
      await label.type(showCommand(EXAMPLES[0], { full: true }));
      await label.settle();
      await label.type("print(process.memory().usage)");
      usages.push(Number(label.output.pop()));
    }
    console.log(`The peak over ${UPDATES} updates was ${label.peakBlocks} blocks`);
    faultsOf(label).forEach(tellFailure);
    if (label.refreshes < UPDATES) tellFailure(`only ${label.refreshes} refreshes were made`);
    return usages;
  } finally {
    await label.close();
  }
}

for (const [load, plan] of Object.entries({ "an ordinary tag": undefined, "the fullest label": HEAVIEST_PLANS[0] })) {
  const report = await liveDays({ panel: "e0213a216", days: TEN_YEARS, plan });
  failuresOf(report).forEach(tellFailure);
  const { energy, refreshes } = report;
  console.log(`Ten years of ${load}: ${refreshes} refreshes, and ${energy!.mostErases} erases of the most worn page`);
  if (energy!.mostErases >= MOST_ERASES) tellFailure(`${load} wears the flash out`);
}
if (findInterpreter()) {
  const usages = await readUsages();
  console.log(`Blocks in use, with the harness, after each ${UPDATES_A_READING} updates: ${usages.join(", ")}`);
  if (Math.max(...usages) > usages[0]) tellFailure("updates leak blocks");
} else {
  console.log("Leaks skipped: no espruino-linux");
}
