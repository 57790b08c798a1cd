// Checks a frame, and does what it says. docs/frames.md has the format.
import { queue, setAlarm, START_DELAY_SECONDS } from "../label/queue.js";
import { openReader } from "../label/reader.js";
import { journal } from "../state/journal.js";
import { openStore } from "../state/store.js";
import { CLOCK_FRAME, CLOCK_FRAME_SECONDS, FRAME_HEADER_BYTES, FRAME_SIGNATURE_BYTES, TAG_FRAME } from "./format.js";
import { sign } from "./sign.js";

/** The label must not be busy. Nothing but the log changes unless the frame is signed, new and whole. */
export function takeFrame(frame: string): void {
  const saved = journal.saved;
  const message = frame.slice(0, -FRAME_SIGNATURE_BYTES);
  try {
    if (!saved.labelKey || sign(message, FRAME_SIGNATURE_BYTES) != frame.slice(-FRAME_SIGNATURE_BYTES)) {
      throw new Error("wrong key");
    }
    const words = new Uint32Array(E.toArrayBuffer(frame), 0, 5);
    const kind = words[0] - (frame.length << 16);
    const counter = words[1];
    const age = getTime() - words[2];
    if (kind == TAG_FRAME && counter > saved.tagCounter!) {
      queue.jobs.push({
        findings: { notes: [] },
        success: "Tag shown",
        receipt: { tagCounter: counter, isTyped: 0 },
        // The host has checked the tags, with the label's own code.
        isChecked: true,
        content: message.slice(FRAME_HEADER_BYTES) || [],
      });
      setAlarm(0);
    } else if (kind == CLOCK_FRAME && counter > saved.clockCounter! && age >= 0 && age < CLOCK_FRAME_SECONDS) {
      setTime(words[3] + age);
      openStore().save({ clockCounter: counter, utcOffsetSeconds: 60 * (words[4] | 0) });
      setAlarm(START_DELAY_SECONDS);
    } else throw new Error("old or unknown");
  } catch (error) {
    openReader().logEvent("Frame refused: " + (error as Error).message);
  }
}
