import type { Tag } from "../../../firmware/api.js";
import type { Image } from "../../build/image.js";
import { ShelfinkError } from "../../errors.js";
import { chunksOf, tagBody } from "../../link/frame.js";
import { BLUETOOTH_CHUNK_BYTES, Sender } from "../../simulator/sender.js";
import { prepareTag } from "../../tags/prepare.js";
import { plainCall, plainImage } from "./plain-script.js";
import { Recording } from "./recording.js";
import { countInstructions } from "./replay.js";

/** The upkeep comes within a day, and is due. */
const QUIET_MS = 2 * 3_600_000;
const FIRST_TAG: Tag = { name: "Before", price: "1" };

export interface UpdateCounts {
  /** For each tag: from the first chunk of its frame to the start of its refresh. */
  toRefresh: number[];
  /** From then until the label has stored the outcome, renewed its advert and is at rest. */
  afterRefresh: number[];
  /** The timer that drops a connection. Nothing else wakes a label with nothing due. */
  idleWake: number;
  wakesInQuietHours: number;
}

async function untilRefreshStarts(recording: Recording): Promise<void> {
  const { scheduler, controller } = recording.hardware;
  await recording.run(() => scheduler.isAtWork && !controller.isRefreshing);
  if (!controller.isRefreshing) throw new ShelfinkError("a tag that was to be counted was not drawn");
}

function stretches(counts: Map<string, number>, name: string, tags: Tag[]): number[] {
  return tags.map((_, index) => counts.get(`${name} ${index}`)!);
}

/** Sends an nRF52 with Bluetooth each tag in turn. `keep` is a folder for callgrind's files. */
export async function countUpdates(image: Image, tags: Tag[], keep?: string): Promise<UpdateCounts> {
  const sender = new Sender(image.board);
  const recording = await Recording.begin(image, "node", sender.state);
  const settle = (): Promise<number> => recording.run(() => recording.hardware.scheduler.isAtWork);
  const send = async (tag: Tag): Promise<void> => {
    const frame = sender.frameOf(tagBody(prepareTag(tag, image.panel).tag));
    for (const chunk of chunksOf(frame, BLUETOOTH_CHUNK_BYTES))
      await recording.type(`$radio.write({data: E.toArrayBuffer(atob("${chunk.toString("base64")}"))})`);
  };
  await settle();
  for (const [index, tag] of tags.entries()) {
    // A tag that is on the glass would not be drawn.
    if (!index || JSON.stringify(tag) === JSON.stringify(tags[index - 1])) await send(FIRST_TAG).then(settle);
    recording.mark(`before ${index}`);
    await send(tag);
    await untilRefreshStarts(recording);
    recording.mark(`to ${index}`);
    await settle();
    recording.mark(`after ${index}`);
  }
  await recording.type('$radio.connect("")');
  recording.mark("connection");
  await settle();
  recording.mark("idle");
  const wakesInQuietHours = await recording.run(() => true, QUIET_MS);
  await recording.end();
  const counts = await countInstructions(recording, keep);
  return {
    toRefresh: stretches(counts, "to", tags),
    afterRefresh: stretches(counts, "after", tags),
    idleWake: counts.get("idle")!,
    wakesInQuietHours,
  };
}

/** The same as `toRefresh`, for the plain script. */
export async function countPlainUpdates({ board, panel }: Image, tags: Tag[]): Promise<number[]> {
  const recording = await Recording.begin(plainImage(board, panel), "espruino");
  try {
    for (const [index, tag] of tags.entries()) {
      recording.mark(`before ${index}`);
      await recording.type(plainCall(tag));
      await untilRefreshStarts(recording);
      recording.mark(`to ${index}`);
      recording.hardware.clock.advance(panel.refreshTimeoutMs);
    }
  } finally {
    await recording.end();
  }
  return stretches(await countInstructions(recording), "to", tags);
}
