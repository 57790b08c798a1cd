import { buildImage, type Image } from "../build/image.js";
import { tellFailure } from "../cli/messages.js";
import { ShelfinkError } from "../errors.js";
import { ownPath } from "../files.js";
import { describeDeepestStack } from "../simulator/nrf52/deepest-stack.js";
import { LEAST_FREE_STACK_BYTES, MOST_BLOCKS } from "../simulator/nrf52/limits.js";
import { Sender } from "../simulator/radio/sender.js";
import { SimulatedLabel } from "../simulator/simulated-label.js";
import { loadLayouts } from "../tags/custom-layout.js";
import { loadBoard } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { faultsOf } from "./faults.js";
import { START, withEveryOption } from "./loads.js";
import type { Score } from "./scores.js";
import { STRESSES, type Stress } from "./stress.js";
import { inThread } from "./threads.js";

const SMALLEST_BUILD_BLOCKS = 2630;

interface Peaks {
  blocks: number;
  blocksWithRush: number;
  freeStack: number;
  /** Only where it is too deep. */
  deepestStack: string[];
  faults: string[];
}

async function imageFor(panel: PanelData, kind: Stress["image"]): Promise<Image> {
  if (kind === "bench") return buildImage(loadBoard("mdbt42q"), panel);
  const layouts = await loadLayouts(kind === "side-bar" ? [ownPath("examples", "layouts", "side-bar.ts")] : []);
  return { ...(await buildImage(withEveryOption(panel), panel, [], layouts)), bench: undefined };
}

async function peaksUnder(stress: Stress, panel: PanelData): Promise<Peaks> {
  const image = await imageFor(panel, stress.image);
  const sender = new Sender(image.board);
  const label = await SimulatedLabel.boot(image, "nrf52", { state: sender.state });
  label.hardware.recorder.keepsTrace = false;
  const faults: string[] = [];
  const noteFault = (error: unknown): void => {
    if (!(error instanceof ShelfinkError)) throw error;
    faults.push(error.message);
  };
  try {
    await label.type(`label.setTime(${START})`);
    await label.settle();
    await stress.work(label, sender).catch(noteFault);
    const blocks = label.chip!.gauges.peakBlocks;
    await stress.rush?.(label).catch(noteFault);
    const { peakBlocks: blocksWithRush, leastFreeStack: freeStack } = label.chip!.gauges;
    const deepestStack = freeStack < LEAST_FREE_STACK_BYTES ? describeDeepestStack(label) : [];
    return { blocks, blocksWithRush, freeStack, deepestStack, faults: [...faults, ...faultsOf(label)] };
  } finally {
    await label.close();
  }
}

/** By the name of each stress. */
export async function measurePeaks(panel: PanelData): Promise<Record<string, Peaks>> {
  const peaks: Record<string, Peaks> = {};
  for (const [name, stress] of Object.entries(STRESSES)) peaks[name] = await peaksUnder(stress, panel);
  return peaks;
}

/** RAM and stack on the emulated chip. It prints a table of each by panel. */
export async function scorePeaks(panels: PanelData[]): Promise<Score[]> {
  // The slowest start first.
  const bySize = panels.toSorted((a, b) => b.sources * b.gates - a.sources * a.gates);
  const results = await Promise.all(bySize.map((panel) => inThread(import.meta.url, measurePeaks, panel)));
  const all = results.flatMap((peaks, index) =>
    Object.entries(peaks).map(([stress, peak]) => ({ ...peak, stress, panel: bySize[index].id })),
  );
  for (const [title, measure] of [
    ["Peak blocks of RAM", "blocks"],
    ["Least bytes of free stack", "freeStack"],
  ] as const) {
    const table: Record<string, Record<string, number>> = {};
    for (const peak of all) (table[peak.panel] ??= {})[peak.stress] = peak[measure];
    console.log(title);
    console.table(table);
  }
  for (const { panel, stress, faults } of all) faults.forEach((fault) => tellFailure(`${panel}, ${stress}: ${fault}`));
  const [deepest] = all.toSorted((a, b) => a.freeStack - b.freeStack);
  if (deepest.deepestStack.length > 0) {
    console.log(
      [`Free bytes in each call, on ${deepest.panel}, ${deepest.stress}`, ...deepest.deepestStack].join("\n"),
    );
  }
  const blocks = Math.max(...all.map((peak) => peak.blocks));
  return [
    {
      measure: "Blocks of RAM",
      results: [blocks],
      beside: `${SMALLEST_BUILD_BLOCKS} in the smallest build`,
      mustReach: MOST_BLOCKS,
    },
    {
      measure: "Blocks of RAM, with a rush of tags",
      results: [Math.max(...all.map((peak) => peak.blocksWithRush))],
      mustReach: SMALLEST_BUILD_BLOCKS,
      aim: MOST_BLOCKS,
    },
    {
      measure: "Bytes of free stack",
      results: [deepest.freeStack],
      mustReach: LEAST_FREE_STACK_BYTES,
      isHigherBetter: true,
    },
  ];
}
