import pLimit from "p-limit";
import { availableParallelism } from "node:os";
import type { Tag } from "../../../firmware/api.js";
import { buildImage } from "../../build/image.js";
import { tellFailure } from "../../cli/messages.js";
import { isLarge } from "../../fonts/font-sets.js";
import { loadBoard } from "../../target/boards.js";
import type { PanelData } from "../../target/panels.js";
import { median, rounded, type Score } from "../scores.js";
import { countPlainUpdates, countUpdates } from "./updates.js";

const inMillions = (count: number): number => count / 1e6;

export async function scoreInstructions(panels: PanelData[], tags: Tag[]): Promise<Score[]> {
  const idleWakes: number[] = [];
  const scores = await pLimit(availableParallelism()).map(panels, async (panel): Promise<Score> => {
    const image = await buildImage(loadBoard("mdbt42q"), panel);
    const { toRefresh, afterRefresh, idleWake, wakesInQuietHours } = await countUpdates(image, tags);
    const plain = inMillions(median(await countPlainUpdates(image, tags)));
    console.log(`${panel.id}: ${rounded(inMillions(median(afterRefresh)))} million instructions follow the refresh`);
    if (wakesInQuietHours > 0) tellFailure(`${panel.id} woke ${wakesInQuietHours} times with nothing due`);
    idleWakes.push(idleWake);
    return {
      measure: `Million instructions, ${panel.id}`,
      results: [median(toRefresh), Math.max(...toRefresh)].map(inMillions),
      beside: `plain script: ${rounded(plain)}`,
      mustReach: isLarge(panel) ? 150 : 50,
      aim: 2 * plain,
    };
  });
  const idle = inMillions(Math.max(...idleWakes));
  return [...scores, { measure: "Million instructions, nothing due", results: [idle], mustReach: 1, aim: 0 }];
}
