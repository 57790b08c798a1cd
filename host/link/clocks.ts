import { FRAME_HEADER_BYTES } from "../../firmware/link/format.js";
import { peekFrame, type ClockSetting } from "./frame.js";

/** By how many seconds a label's clock may differ before each thing is done about it. */
export const CLOCK_SLACK = {
  /** A holder of the key answers its report with a clock frame. */
  toAnswer: 10,
  /** A gateway that is connected anyway waits for that frame. */
  toWait: 30,
  /** It counts as wrong, and is worth a connection. */
  toTrust: 60,
};

/** What anyone can read of a clock frame; or nothing, if it is not one. */
export function peekClock(frame: Buffer): Pick<ClockSetting, "reading" | "time"> | undefined {
  if (peekFrame(frame)?.kind !== "clock") return;
  return { reading: frame.readUInt32LE(FRAME_HEADER_BYTES), time: frame.readUInt32LE(FRAME_HEADER_BYTES + 4) };
}
