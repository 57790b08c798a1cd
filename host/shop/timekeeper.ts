import { messageOf } from "../errors.js";
import type { Broker } from "../link/broker.js";
import { peekReport } from "../link/report.js";

/** Answers the fresh reports that come through a broker. A retained one is of no known age. */
export function answerReports(
  broker: Broker,
  clockFor: (report: Buffer) => Promise<Buffer | undefined>,
  warn: (message: string) => void,
): void {
  broker.on("message", (id, kind, report, isRetained) => {
    if (kind !== "report" || isRetained || peekReport(report)?.id !== id) return;
    clockFor(report).then(
      (frame) => frame && broker.sendClock(id, frame),
      (error) => warn(`label ${id}: ${messageOf(error)}`),
    );
  });
}
