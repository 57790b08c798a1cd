// Checks a frame, and does what it says. docs/formats.md has the format.
import { logEvent } from "../log.js";
import { journal } from "../memory.js";
import { enqueue, setAlarm, START_DELAY_SECONDS } from "../queue.js";
import { save } from "../state/journal.js";
import { CLOCK_FRAME, CLOCK_FRAME_SECONDS, FRAME_HEADER_BYTES, FRAME_SIGNATURE_BYTES, TAG_FRAME } from "./format.js";
import { sign } from "./sign.js";

// A frame's first words. The first has its length above its version and kind, and the last three are a clock frame's.
const KIND_AND_LENGTH = 0;
const COUNTER = 1;
const REPORTED_TIME = 2;
const TRUE_TIME = 3;
const OFFSET_MINUTES = 4;
const WORD_COUNT = 5;

/** The label must not be busy. Nothing but the log changes unless the frame is signed, new and whole. */
export function takeFrame(frame: string): void {
  const saved = journal.saved;
  const message = frame.slice(0, -FRAME_SIGNATURE_BYTES);
  const isSigned = saved.labelKey && sign(message, FRAME_SIGNATURE_BYTES) == frame.slice(-FRAME_SIGNATURE_BYTES);
  if (!isSigned) return logEvent("Frame refused: wrong key");
  const words = new Uint32Array(E.toArrayBuffer(frame), 0, WORD_COUNT);
  const kind = words[KIND_AND_LENGTH] - (frame.length << 16);
  const counter = words[COUNTER];
  const age = getTime() - words[REPORTED_TIME];
  if (kind == TAG_FRAME && counter > saved.tagCounter!) {
    // The host has checked that the tags fit, with the label's own code.
    const content = message.slice(FRAME_HEADER_BYTES) || [];
    const order = { content, options: {}, receipt: { tagCounter: counter, isTyped: 0 } };
    enqueue({ findings: { notes: [] }, success: "Tag shown", order });
  } else if (kind == CLOCK_FRAME && counter > saved.clockCounter! && age >= 0 && age < CLOCK_FRAME_SECONDS) {
    setTime(words[TRUE_TIME] + age);
    save({ clockCounter: counter, utcOffsetSeconds: 60 * (words[OFFSET_MINUTES] | 0) });
    setAlarm(START_DELAY_SECONDS);
  } else logEvent("Frame refused: old or unknown");
}
