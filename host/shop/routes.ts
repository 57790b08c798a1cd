// The three ways from a holder of the key to its labels.
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, ShelfinkError } from "../errors.js";
import type { Radio } from "../link/bluetooth.js";
import type { Broker } from "../link/broker.js";
import type { Channel } from "../link/channel.js";
import { Courier } from "../link/courier.js";
import { ask, DELIVERY_FAULTS, visit, type Mail } from "../link/deliver.js";
import { peekReport, verifyReport } from "../link/report.js";
import type { LabelRecord } from "./records.js";
import type { Shop } from "./shop.js";
import { answerReports } from "./timekeeper.js";

const WIRE_PAUSE_MS = 250;
const MOST_WIRE_FAULTS = 3;

export interface Listener {
  /** Nothing about it has been checked. */
  heard(report: Buffer): void;
  /** A listener without these only listens, and causes no Bluetooth connection. */
  sender?: {
    clockFor: Mail["clockFor"];
    /** The broker has the label's frame. */
    published(id: string): void;
    /** The route tries again, unless it `isFinal`. */
    trouble(id: string, message: string, isFinal?: boolean): void;
    /** Of those labels whose frames were lost with the broker, the ones whose frames are still the newest. */
    stillWanted(ids: string[]): string[];
  };
}

export interface Route {
  kind: "bluetooth" | "broker" | "wire";
  reaches(label: LabelRecord): boolean;
  /** Once this is done, the listener has had every report that needs no waiting. */
  start(ids: string[], listener: Listener): Promise<void>;
  /** The label gets the frame unless it has it already. */
  send(id: string, frame: Buffer): void;
  close(): Promise<void>;
}

export const HOW_TO_REACH = {
  bluetooth: "it is reached over Bluetooth",
  wifi: "it is reached through a broker: give --broker",
  wire: "it is reached by wire alone: give --port",
};

export const isOnBluetooth = ({ link, sha256 }: LabelRecord): boolean => link === "bluetooth" && sha256;

export function bluetoothRoute(radio: Radio): Route {
  const frames = new Map<string, Buffer>();
  let courier: Courier | undefined;
  return {
    kind: "bluetooth",
    reaches: isOnBluetooth,
    async start(ids, { heard, sender }) {
      if (!sender) return radio.listen((_, report) => heard(report));
      const served = new Set(ids);
      const { clockFor, trouble } = sender;
      courier = new Courier(radio, {
        ...{ heard, clockFor, trouble },
        serves: (id) => served.has(id),
        frameFor: (id) => frames.get(id),
      });
      await courier.start();
    },
    send: (id, frame) => void frames.set(id, frame),
    close: async () => (courier ?? radio).close(),
  };
}

export function brokerRoute(broker: Broker, warn: (message: string) => void): Route {
  const frames = new Map<string, Buffer>();
  let sender: Listener["sender"];
  function publish(id: string): void {
    const frame = frames.get(id)!;
    if (broker.retained(id, "tag")?.equals(frame)) return sender!.published(id);
    broker.retain(id, "tag", frame).then(
      (isSent) => isSent && sender!.published(id),
      (error) => sender!.trouble(id, messageOf(error), true),
    );
  }
  return {
    kind: "broker",
    // A checksum is no signature, so such a frame must never be where others can read it.
    reaches: ({ link, sha256 }) => link !== "wire" && sha256,
    async start(ids, listener) {
      sender = listener.sender;
      broker.on("message", (_, kind, payload) => kind === "report" && listener.heard(payload));
      if (sender) answerReports(broker, sender.clockFor, warn);
      broker.on("back", () => sender?.stillWanted([...frames.keys()]).forEach(publish));
      await broker.watch(ids, sender ? ["report", "tag"] : ["report"]);
    },
    send(id, frame) {
      frames.set(id, frame);
      publish(id);
    },
    close: () => broker.close(),
  };
}

/** Reaches the one label at the other end, whatever its radio. Closes the channel if that label is not the shop's. */
export async function wireRoute(channel: Channel, shop: Shop): Promise<Route & { label: LabelRecord }> {
  let first, label: LabelRecord | undefined;
  try {
    first = (await ask(channel)).bytes;
    const { id } = peekReport(first)!;
    label = shop.labels().find((known) => known.id === id);
    if (!label) throw new ShelfinkError(`the label on that port is not in the shop in ${shop.folder}: flash it`);
    if (!verifyReport(first, shop.keyOf(label)))
      throw new ShelfinkError(`the label on that port, ${id}, has another key than this shop's: flash it`);
  } catch (error) {
    await channel.close();
    throw error;
  }
  const { id } = label;
  let frame: Buffer | undefined;
  let isClosed = false;
  let visiting: Promise<void> | undefined;

  async function keepVisiting(heard: Listener["heard"], sender: NonNullable<Listener["sender"]>): Promise<void> {
    for (let faults = 0; !isClosed; await sleep(WIRE_PAUSE_MS)) {
      const [delivery, answer] = await visit(channel, { frameFor: () => frame, clockFor: sender.clockFor });
      heard(answer.bytes);
      if (DELIVERY_FAULTS[delivery] && ++faults >= MOST_WIRE_FAULTS) throw new ShelfinkError(DELIVERY_FAULTS[delivery]);
    }
  }
  let startVisiting: (() => Promise<void>) | undefined;
  return {
    kind: "wire",
    label,
    reaches: (other) => other.id === id,
    async start(_, { heard, sender }) {
      if (!sender) return heard(first);
      // The first report that the listener has is then one with the clock set.
      heard((await visit(channel, { frameFor: () => undefined, clockFor: sender.clockFor }))[1].bytes);
      startVisiting = (): Promise<void> =>
        keepVisiting(heard, sender).catch((error) => sender.trouble(id, messageOf(error), true));
    },
    send(_, newest) {
      frame = newest;
      visiting ??= startVisiting!();
    },
    async close() {
      isClosed = true;
      await visiting;
      await channel.close();
    },
  };
}
