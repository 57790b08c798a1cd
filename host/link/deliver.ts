import { setTimeout as sleep } from "node:timers/promises";
import { CLOCK_FRAME_SECONDS } from "../../firmware/link/format.js";
import { ShelfinkError } from "../errors.js";
import type { Channel } from "./channel.js";
import { peekClock } from "./clocks.js";
import { chunksOf, peekFrame } from "./frame.js";
import { peekReport, splitAnswer, type LabelReport } from "./report.js";

/** After a lost chunk the label takes no later one, so the sender asks this often how far it has come. */
const CHUNKS_BETWEEN_ANSWERS = 8;
const MOST_STALLS = 8;
const BUSY_PAUSE_MS = 100;

/** What a label says of itself. Nothing here has been checked with its key. */
export interface Answer {
  bytes: Buffer;
  report: LabelReport;
  received: number;
}

/** A label is "busy" with another refresh, or with this frame, which it stores only after it has answered. */
export type Delivery = "taken" | "refused" | "busy" | "stalled";

export const DELIVERY_FAULTS: Partial<Record<Delivery, string>> = {
  refused: "it refused the frame",
  stalled: "too many chunks were lost",
};

/** Where the frames for labels come from. */
export interface Mail {
  /** The newest tag frame. */
  frameFor(id: string): Buffer | undefined;
  /** The clock frame that answers a fresh report, if it needs one. */
  clockFor(report: Buffer): Promise<Buffer | undefined>;
}

export async function ask(channel: Channel): Promise<Answer> {
  const answer = splitAnswer(await channel.ask());
  const report = answer && peekReport(answer.report);
  if (!report) throw new ShelfinkError("its answer is not a report of this version");
  return { bytes: answer.report, report, received: answer.received };
}

function isTaken(frame: Buffer, { counter, clock }: LabelReport): boolean {
  const setting = peekClock(frame);
  if (!setting) return counter >= peekFrame(frame)!.counter;
  // A report has no counter of clock frames.
  return clock >= setting.time && clock <= setting.time + CLOCK_FRAME_SECONDS;
}

/** Sends a frame, going on from wherever `answer` and later ones say that the label's part ends. */
export async function deliver(channel: Channel, frame: Buffer, answer: Answer): Promise<[Delivery, Answer]> {
  const offsetOf = ({ received }: Answer): number => (received < frame.length ? received : 0);
  // A part that it already holds may be of another frame.
  let isResumed = offsetOf(answer) > 0;
  let furthest = 0;
  for (let stalls = 0; stalls < MOST_STALLS; stalls++) {
    const chunks = answer.report.isBusy ? [] : chunksOf(frame, channel.chunkBytes, offsetOf(answer));
    // The last chunk goes alone, which tells a refusal from a loss.
    const isLast = chunks.length === 1;
    for (const chunk of isLast ? chunks : chunks.slice(0, -1).slice(0, CHUNKS_BETWEEN_ANSWERS))
      await channel.write(chunk);
    if (chunks.length === 0) await sleep(BUSY_PAUSE_MS);
    answer = await ask(channel);
    const isOver = isLast && answer.received === 0;
    if ((isOver || !peekClock(frame)) && isTaken(frame, answer.report)) return ["taken", answer];
    if (isOver) {
      if (answer.report.isBusy) return ["busy", answer];
      if (!isResumed) return ["refused", answer];
      [isResumed, furthest] = [false, 0];
    }
    if (offsetOf(answer) > furthest) [furthest, stalls] = [offsetOf(answer), -1];
  }
  return [answer.report.isBusy ? "busy" : "stalled", answer];
}

/** The tag frame that a label has yet to take, if there is one. */
export function frameOwed(mail: Mail, { id, counter }: LabelReport): Buffer | undefined {
  const frame = mail.frameFor(id);
  const header = frame && peekFrame(frame);
  return header?.kind === "tag" && header.counter > counter ? frame : undefined;
}

/** Gives a label what it is owed. The clock goes first, so that a schedule starts on the right tag. */
export async function visit(channel: Channel, mail: Mail): Promise<[Delivery, Answer]> {
  let answer = await ask(channel);
  const clock = answer.report.isBusy ? undefined : await mail.clockFor(answer.bytes);
  if (clock) [, answer] = await deliver(channel, clock, { ...answer, received: 0 });
  const frame = frameOwed(mail, answer.report);
  return frame ? deliver(channel, frame, answer) : ["taken", answer];
}
