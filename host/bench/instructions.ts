import type { Tag } from "../../firmware/api.js";
import { buildImage, type Image } from "../build/image.js";
import { tellFailure } from "../cli/messages.js";
import { ShelfinkError } from "../errors.js";
import { isLarge } from "../fonts/font-sets.js";
import { tagBody } from "../link/frame.js";
import { Sender } from "../simulator/radio/sender.js";
import { SimulatedLabel } from "../simulator/simulated-label.js";
import { prepareTag } from "../tags/prepare.js";
import { loadBoard } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { faultsOf } from "./faults.js";
import { START } from "./loads.js";
import { plainCall, plainImage } from "./plain-script.js";
import { median, rounded, type Score } from "./scores.js";
import { inThread } from "./threads.js";

const HOUR_MS = 3_600_000;
const OTHER_TAG: Tag = { name: "Before", price: "1" };

interface Counts {
  /** For each tag: from the connection until the label has stored the outcome and is at rest. */
  updates: number[];
  /** The same for the plain script, from its typed call. */
  plain: number[];
  /** With its adverts, and the adapter unplugged. */
  quietHour: { instructions: number; wakes: number };
  faults: string[];
}

async function instructionsOf(label: SimulatedLabel, work: () => Promise<void>): Promise<number> {
  const { gauges } = label.chip!;
  const before = gauges.instructions;
  await work();
  return gauges.instructions - before;
}

async function countDrawn(label: SimulatedLabel, work: () => Promise<void>): Promise<number> {
  const { refreshes } = label;
  const instructions = await instructionsOf(label, work);
  if (label.refreshes === refreshes) throw new ShelfinkError("a tag that was to be counted was not drawn");
  return instructions;
}

async function countPlainScript({ board, panel }: Image, tags: Tag[]): Promise<number[]> {
  const label = await SimulatedLabel.boot(plainImage(board, panel), "nrf52");
  const counts: number[] = [];
  try {
    for (const tag of tags) {
      counts.push(
        await countDrawn(label, () => label.type(plainCall(tag)).then(() => label.wait(panel.refreshTimeoutMs))),
      );
    }
    return counts;
  } finally {
    await label.close();
  }
}

/** Sends an `mdbt42q` each tag in turn over Bluetooth. */
export async function countInstructions(panel: PanelData, tags: Tag[]): Promise<Counts> {
  const image = { ...(await buildImage(loadBoard("mdbt42q"), panel)), bench: undefined };
  const sender = new Sender(image.board);
  const label = await SimulatedLabel.boot(image, "nrf52", { state: sender.state });
  const send = (tag: Tag): Promise<void> =>
    sender.send(label, tagBody(prepareTag(tag, panel).tag)).then(() => label.settle());
  const updates: number[] = [];
  try {
    await label.type(`label.setTime(${START})`);
    label.setAdapter(false);
    for (const [index, tag] of tags.entries()) {
      // A tag that is on the glass would not be drawn.
      if (!index || JSON.stringify(tag) === JSON.stringify(tags[index - 1])) await send(OTHER_TAG);
      updates.push(await countDrawn(label, () => send(tag)));
    }
    await label.wait(HOUR_MS);
    const { wakes } = label;
    const quietHour = {
      instructions: await instructionsOf(label, () => label.wait(HOUR_MS)),
      wakes: label.wakes - wakes,
    };
    return { updates, quietHour, plain: await countPlainScript(image, tags), faults: faultsOf(label) };
  } finally {
    await label.close();
  }
}

const inMillions = (count: number): number => count / 1e6;

/** In ARM instructions, on the emulated chip. */
export async function scoreInstructions(panels: PanelData[], tags: Tag[]): Promise<Score[]> {
  const counts = await Promise.all(panels.map((panel) => inThread(import.meta.url, countInstructions, panel, tags)));
  const scores = panels.map((panel, index): Score => {
    const { updates, plain, faults } = counts[index];
    faults.forEach((fault) => tellFailure(`${panel.id}: ${fault}`));
    return {
      measure: `Million instructions, ${panel.id}`,
      results: [median(updates), Math.max(...updates)].map(inMillions),
      beside: `plain script: ${rounded(inMillions(median(plain)))}`,
      mustReach: isLarge(panel) ? 150 : 45,
      aim: 2 * inMillions(median(plain)),
    };
  });
  const [{ instructions, wakes }] = counts
    .map(({ quietHour }) => quietHour)
    .sort((a, b) => b.instructions - a.instructions);
  const idle = {
    measure: "Million instructions, nothing due",
    results: [inMillions(instructions) / Math.max(1, wakes)],
    beside: `${wakes} such wakes in an hour`,
  };
  return [...scores, { ...idle, mustReach: 1, aim: 0 }];
}
