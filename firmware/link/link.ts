import { hasBluetooth } from "shelfink:target";
import { serve } from "./bluetooth.js";
import { takeFrame } from "./frames.js";
import { answer } from "./report.js";

interface Link {
  takeFrame: typeof takeFrame;
  answer: typeof answer;
  /** Only with Bluetooth. */
  serve: typeof serve;
}

/**
 * The code that takes frames and makes reports. It is in RAM only while it does.
 * @ownsHelpers
 */
export function openLink(): Link {
  return (hasBluetooth ? { takeFrame, answer, serve } : { takeFrame, answer }) as Link;
}
