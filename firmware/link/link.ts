import { hasBluetooth, hasWifi } from "shelfink:target";
import { serve } from "./bluetooth.js";
import { answer, receive } from "./chunks.js";
import { takeFrame } from "./frames.js";
import { signedReport } from "./report.js";

interface Link {
  receive: typeof receive;
  /** Only with Bluetooth. */
  answer: typeof answer;
  serve: typeof serve;
  /** Only with Wi-Fi. */
  takeFrame: typeof takeFrame;
  signedReport: typeof signedReport;
}

/**
 * The code that takes frames and makes reports. It is in RAM only while it does.
 * @ownsHelpers
 */
export function openLink(): Link {
  return (hasBluetooth
    ? { receive, answer, serve }
    : hasWifi
      ? { receive, takeFrame, signedReport }
      : { receive }) as unknown as Link;
}
