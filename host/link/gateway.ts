import { currentSeconds } from "../catalog/time-zone.js";
import { messageOf } from "../errors.js";
import type { Radio } from "./bluetooth.js";
import type { Broker, Kind } from "./broker.js";
import { CLOCK_SLACK, peekClock } from "./clocks.js";
import { Courier } from "./courier.js";
import { within } from "./deadline.js";
import { peekReport } from "./report.js";

const KINDS: Kind[] = ["tag", "clock", "report"];
/** Well within the time after which a label drops an idle connection. */
const CLOCK_WAIT_MS = 4000;

/** Carries frames and reports between a broker and the labels that a radio hears, until it is closed. It has no key. */
export async function startGateway(
  radio: Radio,
  broker: Broker,
  warn: (message: string) => void,
): Promise<{ close(): Promise<void> }> {
  /** For every label that is heard. A frame outlasts a restart of the broker. */
  const frames = new Map<string, Buffer | undefined>();
  const clockWaits = new Set<(id: string, frame: Buffer) => void>();
  const complain = (error: unknown): void => warn(messageOf(error));

  broker.on("message", (id, kind, payload) => {
    if (kind === "tag" && frames.has(id)) frames.set(id, payload);
    if (kind === "clock") for (const offer of clockWaits) offer(id, payload);
  });

  function heard(report: Buffer): void {
    const { id } = peekReport(report)!;
    if (!frames.has(id)) {
      frames.set(id, undefined);
      broker.watch([id], KINDS).catch(complain);
    }
    // Comparing with the broker's copy also mends one that was lost, or that a forgery has replaced.
    if (!broker.retained(id, "report")?.equals(report)) broker.retain(id, "report", report).catch(complain);
  }

  async function clockFor(report: Buffer): Promise<Buffer | undefined> {
    const { id, clock } = peekReport(report)!;
    if (Math.abs(clock - currentSeconds()) <= CLOCK_SLACK.toWait) return;
    let offer!: (id: string, frame: Buffer) => void;
    const answered = new Promise<Buffer | undefined>((resolve) => {
      offer = (to, frame): unknown => to === id && peekClock(frame)?.reading === clock && resolve(frame);
      clockWaits.add(offer);
      broker.retain(id, "report", report).then((isSent) => isSent || resolve(undefined), complain);
    });
    const frame = await within(CLOCK_WAIT_MS, "late", answered).catch(() => undefined);
    clockWaits.delete(offer);
    if (!frame) warn(`label ${id}: its clock is wrong, and no push or timekeeper answered`);
    return frame;
  }

  const courier = new Courier(radio, {
    heard,
    clockFor,
    serves: () => true,
    frameFor: (id) => frames.get(id),
    trouble: (id, message) => warn(`label ${id}: ${message}`),
    forget(id) {
      frames.delete(id);
      broker.unwatch(id, KINDS);
    },
  });
  await courier.start();
  return { close: () => courier.close() };
}
